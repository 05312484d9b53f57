// SPDX-License-Identifier: GPL-2.0
/*
 * S is uniform and independent of W exactly if every parity that includes a bit
 * of S is fair. Test all parities of one or two bits, longer ones within a
 * window, and those that a tie rule sees: two paths into a state differ in the
 * bit that leaves the register, which is one bit of S plus some bits of W.
 *
 * The dither makes W uniform too. That is no goal, but a broken dither shows
 * there first.
 */
#include <gsl/gsl_cdf.h>
#include <stdlib.h>

#include <pufkey/bits.h>

#include "../parallel.h"
#include "source.h"
#include "uniformity.h"

#define BLOCK_WORDS	4
#define BLOCK_TRIALS	((size_t)64 * BLOCK_WORDS)
#define WINDOW_STEPS	6

enum { SINGLE, SECRET_PAIR, HELPER_PAIR, WINDOW, REGISTER, HELPER };

/* One input bit over a block's trials. */
struct slice {
	u64 word[BLOCK_WORDS];
};

struct survey {
	const struct pufkey_code *code;
	bool with_dither;
	u64 seed;
	size_t bits;		/* those of S, then those of W */
	size_t slices;		/* then those that leave the register */
	size_t blocks;
	struct slice *slice;	/* [block][slice] */
};

/* The first lap only finds the state in which the second begins. */
static void add_register_bits(const struct pufkey_code *code, const u32 *inputs,
			      u8 *string, size_t first)
{
	u32 state = 0;

	for (u32 lap = 0; lap < 2; lap++) {
		for (size_t t = 0; t < code->steps; t++) {
			pufkey_bit_or(string, first + t, state & lap);
			state = ((inputs[t] & 1) << code->memory | state) >> 1;
			for (unsigned int e = 0; e < code->extras; e++)
				if (inputs[t] >> (e + 1) & 1)
					state ^= code->extra[e].state;
		}
	}
}

static void sample_block(const void *context, size_t block, void *result)
{
	const struct survey *survey = context;
	const struct pufkey_code *code = survey->code;
	struct pufkey_quantizer *quantizer = lab_quantizer(code);
	struct lab_enrollment enrolled;
	struct slice *slice = result;

	for (size_t i = 0; i < BLOCK_TRIALS; i++) {
		struct lab_random random = lab_random_at(survey->seed,
			LAB_STREAM_UNIFORMITY, block * BLOCK_TRIALS + i);
		u8 string[(PUFKEY_MAX_PUF_BITS + PUFKEY_MAX_STEPS) / 8] = { 0 };

		lab_enroll(quantizer, code, survey->with_dither, &random, &enrolled);
		pufkey_code_split(code, enrolled.inputs, string, string + code->steps / 8);
		add_register_bits(code, enrolled.inputs, string, survey->bits);
		for (size_t bit = 0; bit < survey->slices; bit++)
			slice[bit].word[i / 64] |= (u64)pufkey_bit(string, bit) << i % 64;
	}
	pufkey_quantizer_free(quantizer);
}

static void test_parity(const struct survey *survey, const size_t *bits,
			size_t count, struct lab_uniformity_test *test)
{
	const double trials = (double)(survey->blocks * BLOCK_TRIALS);
	double deviation;
	u64 ones = 0;

	for (size_t block = 0; block < survey->blocks; block++) {
		for (size_t w = 0; w < BLOCK_WORDS; w++) {
			u64 parity = 0;

			for (size_t i = 0; i < count; i++)
				parity ^= survey->slice[block * survey->slices + bits[i]].word[w];
			ones += (u64)__builtin_popcountll(parity);
		}
	}
	deviation = (trials - 2 * (double)ones) / sqrt(trials);
	test->parities++;
	test->lean += deviation;
	test->chi_square += deviation * deviation;
	test->largest_deviation = fmax(test->largest_deviation, fabs(deviation));
}

/* The parities of three or more bits of S that begin in step @first. */
static void test_window(const struct survey *survey, size_t first,
			struct lab_uniformity_test *test)
{
	for (u32 mask = 1; mask < 1U << WINDOW_STEPS; mask += 2) {
		size_t bits[WINDOW_STEPS], count = 0;

		for (size_t i = 0; i < WINDOW_STEPS; i++)
			if (mask >> i & 1)
				bits[count++] = (first + i) % survey->code->steps;
		if (count > 2)
			test_parity(survey, bits, count, test);
	}
}

/* Three looks: for many small biases, for a few large, and for a common one. */
static void judge(struct lab_uniformity_test *test)
{
	const double count = (double)test->parities;
	double least = 1;

	if (test->parities) {
		test->lean /= sqrt(count);
		least = fmin(gsl_cdf_chisq_Q(test->chi_square, count),
			     2 * count * gsl_cdf_ugaussian_Q(test->largest_deviation));
		least = fmin(least, 2 * gsl_cdf_ugaussian_Q(fabs(test->lean)));
	}
	test->p_value = fmin(1, 3 * least);
	test->passed = test->p_value >= LAB_UNIFORMITY_LEVEL / LAB_UNIFORMITY_TESTS;
}

u64 lab_uniformity(const struct pufkey_code *code, bool with_dither, u64 trials,
		   u64 seed, struct lab_uniformity_test test[LAB_UNIFORMITY_TESTS])
{
	struct survey survey = {
		.code = code,
		.with_dither = with_dither,
		.seed = seed,
		.bits = code->steps + pufkey_code_helper_bits(code),
		.slices = 2 * code->steps + pufkey_code_helper_bits(code),
		.blocks = DIV_ROUND_UP(trials, BLOCK_TRIALS),
	};

	memset(test, 0, LAB_UNIFORMITY_TESTS * sizeof(*test));
	test[SINGLE].name = "bits of S";
	test[SECRET_PAIR].name = "pairs within S";
	test[HELPER_PAIR].name = "pairs of S and W";
	test[WINDOW].name = "windows of S";
	test[REGISTER].name = "register bits";
	test[HELPER].name = "bits of W";

	survey.slice = lab_parallel_map(survey.blocks,
					survey.slices * sizeof(*survey.slice),
					sample_block, &survey);
	for (size_t i = 0; i < code->steps; i++) {
		test_parity(&survey, &i, 1, &test[SINGLE]);
		for (size_t j = i + 1; j < survey.bits; j++)
			test_parity(&survey, (size_t[]){ i, j }, 2,
				    &test[j < code->steps ? SECRET_PAIR : HELPER_PAIR]);
		test_window(&survey, i, &test[WINDOW]);
		test_parity(&survey, (size_t[]){ survey.bits + i }, 1, &test[REGISTER]);
	}
	for (size_t i = code->steps; i < survey.bits; i++)
		test_parity(&survey, &i, 1, &test[HELPER]);
	for (size_t i = 0; i < LAB_UNIFORMITY_TESTS; i++)
		judge(&test[i]);
	pufkey_free(survey.slice);
	return survey.blocks * BLOCK_TRIALS;
}
