// SPDX-License-Identifier: GPL-2.0
/*
 * IT++'s view of a code, as lines of "weight count" that leave out zeros.
 *
 *   itpp_spectrum paths MAX_WEIGHT GENERATOR...    of the convolutional code
 *   itpp_spectrum words STEPS GENERATOR...         of the tail-biting code
 */
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <itpp/base/matfunc.h>
#include <itpp/comm/convcode.h>

static itpp::ivec count_paths(itpp::Convolutional_Code &code, int max_weight)
{
	itpp::Array<itpp::ivec> spectrum;

	code.calculate_spectrum(spectrum, max_weight, 1);
	return spectrum(0).left(max_weight + 1);
}

static itpp::ivec count_words(itpp::Convolutional_Code &code, int steps, int outputs)
{
	itpp::ivec counts(steps * outputs + 1);

	counts.zeros();
	for (int input = 0; input < 1 << steps; input++)
		counts(itpp::sum(itpp::to_ivec(code.encode_tailbite(itpp::dec2bin(steps, input)))))++;
	return counts;
}

int main(int argc, char **argv)
{
	itpp::Convolutional_Code code;
	int taps = 0;

	if (argc < 5)
		return 2;
	itpp::ivec generators(argc - 3);
	for (int i = 0; i < generators.size(); i++) {
		generators(i) = static_cast<int>(std::strtol(argv[3 + i], nullptr, 8));
		while (generators(i) >> taps)
			taps++;
	}
	code.set_generator_polynomials(generators, taps);

	const int size = std::atoi(argv[2]);
	const itpp::ivec counts = std::strcmp(argv[1], "paths") ?
		count_words(code, size, generators.size()) : count_paths(code, size);

	for (int weight = 0; weight < counts.size(); weight++)
		if (counts(weight))
			std::printf("%d %d\n", weight, counts(weight));
	return 0;
}
