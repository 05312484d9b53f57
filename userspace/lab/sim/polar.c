// SPDX-License-Identifier: GPL-2.0
/* The construction of nested polar codes, and their trials. */
#include <stdlib.h>

#include "../analysis/bounds.h"
#include "../analysis/stats.h"
#include "experiment.h"
#include "polar.h"

/* The crossover probabilities of the paper's two polar codes. */
#define DESIGN_NOISE_512	0.0778
#define DESIGN_NOISE_1024	0.1819

/*
 * Density evolution, which is exact for min-sum decoding on this channel.
 * @density is centred, and covers the soft values up to @range either way.
 */
/* NOLINTNEXTLINE(misc-no-recursion): log2(length) deep */
static void evolve(const double *density, int range, size_t length, double *errors)
{
	double *memory, *minimum, *sum;

	if (length == 1) {
		*errors = density[0] / 2;
		for (int a = 1; a <= range; a++)
			*errors += density[-a];
		return;
	}

	memory = pufkey_alloc(6 * (size_t)range + 2, sizeof(*memory));
	minimum = memory + range;
	sum = memory + 4 * (size_t)range + 1;
	for (int a = -range; a <= range; a++) {
		for (int b = -range; density[a] > 0 && b <= range; b++) {
			const int least = abs(a) < abs(b) ? abs(a) : abs(b);

			minimum[a * b < 0 ? -least : least] += density[a] * density[b];
			sum[a + b] += density[a] * density[b];
		}
	}
	evolve(minimum, range, length / 2, errors);
	evolve(sum, 2 * range, length / 2, errors + length / 2);
	pufkey_free(memory);
}

/* Frees the @count frozen inputs that are most reliable at @noise. */
static void free_best(unsigned int length, double noise, unsigned int count,
		      bool *is_free, struct lab_polar_inputs *inputs)
{
	const double channel[] = { noise, 0, 1 - noise };
	double errors[LAB_POLAR_MAX_LENGTH] = { 0 };

	evolve(channel + 1, 1, length, errors);
	while (count--) {
		size_t best = length;

		for (size_t i = 0; i < length; i++)
			if (!is_free[i] && (best == length || errors[i] <= errors[best]))
				best = i;
		is_free[best] = true;
	}
	inputs->before[0] = 0;
	for (size_t i = 0; i < length; i++)
		inputs->before[i + 1] = (u16)(inputs->before[i] + is_free[i]);
}

static double entropy_of(double p, const void *unused)
{
	(void)unused;
	return lab_entropy(p);
}

void lab_polar_init(struct lab_polar *polar, unsigned int length,
		    unsigned int helper_bits)
{
	const double rate = (double)(LAB_POLAR_SECRET_BITS + helper_bits) / length;
	bool is_free[LAB_POLAR_MAX_LENGTH + 1] = { false };

	polar->length = length;
	polar->helper_bits = helper_bits;
	free_best(length, length == 512 ? DESIGN_NOISE_512 : DESIGN_NOISE_1024,
		  LAB_POLAR_SECRET_BITS, is_free, &polar->secret);
	free_best(length, lab_solve(entropy_of, NULL, 1 - rate, 0, 0.5),
		  helper_bits, is_free, &polar->quantizer);
}

/* In soft bits, a product is a sum modulo 2. */
static void random_codeword(const struct lab_polar *polar,
			    struct lab_random *random, s8 *word)
{
	const u16 *before = polar->secret.before;

	for (size_t i = 0; i < polar->length; i++)
		word[i] = before[i + 1] > before[i] && lab_random_bits(random, 1) ? -1 : 1;
	for (size_t half = 1; half < polar->length; half *= 2)
		for (size_t first = 0; first < polar->length; first += 2 * half)
			for (size_t i = first; i < first + half; i++)
				word[i] = (s8)(word[i] * word[i + half]);
}

/*
 * Adds a fresh word's quantization error to @bits. With dither and after the
 * helper offset is removed, that is just what the decoder of Cs would see.
 */
static unsigned int distort(const struct lab_polar *polar,
			    struct lab_polar_decoder *decoder,
			    struct lab_random *random, s8 *bits)
{
	s8 source[LAB_POLAR_MAX_LENGTH], nearest[LAB_POLAR_MAX_LENGTH];
	unsigned int distance = 0;
	u64 pool = 0;

	for (size_t i = 0; i < polar->length; i++) {
		pool = i % 64 ? pool >> 1 : lab_random_u64(random);
		source[i] = (s8)(1 - 2 * (int)(pool & 1));
	}
	lab_polar_decode(decoder, &polar->quantizer, polar->length, source, nearest);
	for (size_t i = 0; i < polar->length; i++) {
		distance += source[i] != nearest[i];
		bits[i] = (s8)(bits[i] * source[i] * nearest[i]);
	}
	return distance;
}

void lab_polar_trials(const struct lab_experiment *experiment, u64 first,
		      u64 count, struct lab_tally *tally)
{
	struct lab_polar_decoder *decoder = pufkey_alloc(1, sizeof(*decoder));
	s8 sent[LAB_POLAR_MAX_LENGTH] = { 0 }, bits[LAB_POLAR_MAX_LENGTH];
	const struct lab_polar *polar = experiment->polar;
	s8 decoded[LAB_POLAR_MAX_LENGTH];

	for (u64 i = first; i < first + count; i++) {
		struct lab_random random =
			lab_random_at(experiment->seed, experiment->stream, i);

		random_codeword(polar, &random, sent);
		memcpy(bits, sent, polar->length);
		if (experiment->channel != LAB_PLAIN)
			tally->distortion_bits += distort(polar, decoder, &random, bits);
		if (experiment->channel == LAB_QUANTIZE_ONLY)
			continue;
		lab_random_flip(&random, experiment->noise, bits, polar->length);
		lab_polar_decode(decoder, &polar->secret, polar->length, bits, decoded);
		tally->failures += memcmp(decoded, sent, polar->length) != 0;
	}
	tally->first_wrong = tally->failures;
	pufkey_free(decoder);
}
