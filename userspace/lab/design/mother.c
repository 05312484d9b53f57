// SPDX-License-Identifier: GPL-2.0
/*
 * Algorithm 1. It ranks by the first terms of the spectrum, and splits ties in
 * the union bound as a decoder does: to count them all would favour odd weights
 * for no real gain.
 */
#include <limits.h>

#include "../analysis/spectrum.h"
#include "../random.h"
#include "search.h"

#define SHORT_INPUT_BITS	PUFKEY_MIN_MEMORY
#define MAX_WEIGHT		(PUFKEY_MAX_WIDTH * (PUFKEY_MAX_MEMORY + 4))

struct mother_search {
	const struct pufkey_code *shape;
	u64 seed;
	double failure_rate;
	unsigned int max_weight;
	double pairwise[MAX_WEIGHT];	/* at the noise to beat */
};

/* Heller's bound on the free distance, and two steps' outputs beyond. */
static unsigned int weight_to_rank_by(const struct pufkey_code *code)
{
	unsigned int least = UINT_MAX;

	for (unsigned int k = 1; k <= 16; k++) {
		const unsigned int mean = ((code->memory + k) * code->width << (k - 1)) /
					  ((1U << k) - 1);

		least = mean < least ? mean : least;
	}
	return least + 2 * code->width;
}

static u64 remainder_of(u64 a, u64 b)
{
	while (a && __builtin_clzll(a) <= __builtin_clzll(b))
		a ^= b << (__builtin_clzll(b) - __builtin_clzll(a));
	return a;
}

/*
 * Is @generator prime to x^steps + 1 for every length of secret, so that Cq can
 * be the whole space? None of memory 6 is: there, odd weight has to do, which
 * serves the powers of two.
 */
static bool fills_space(const struct pufkey_code *code, u32 generator)
{
	const unsigned int last = code->memory > 6 ? PUFKEY_MAX_STEPS / 8 : 1;

	for (unsigned int odd = 1; odd <= last; odd += 2) {
		u64 a = (u64)1 << odd | 1, b = generator;

		while (b) {
			const u64 rest = remainder_of(a, b);

			a = b;
			b = rest;
		}
		if (a != 1)
			return false;
	}
	return true;
}

static void draw(const void *context, u64 index, struct pufkey_code *code)
{
	const struct mother_search *search = context;
	struct lab_random random = lab_random_at(search->seed, LAB_STREAM_MOTHER, index);

	*code = *search->shape;
	code->extras = 0;
	code->outputs = code->width < PUFKEY_MAX_OUTPUTS ? code->width : PUFKEY_MAX_OUTPUTS;
	memset(code->generators, 0, sizeof(code->generators));
	for (unsigned int i = 0; i < code->outputs; i++)
		code->generators[i] = (u16)(lab_random_bits(&random, code->memory) |
					    1U << code->memory | 1);
}

/* A part of the union bound that costs next to nothing, and rules out most. */
static double short_input_bound(const struct mother_search *search,
				const struct pufkey_code *code)
{
	double sum = 0;

	for (u32 input = 1; input < 1U << SHORT_INPUT_BITS; input += 2) {
		unsigned int weight = 0;

		for (unsigned int i = 0; i < code->width; i++) {
			const u32 generator = code->generators[i % code->outputs];
			u32 product = 0;

			for (u32 left = input; left; left &= left - 1)
				product ^= generator << __builtin_ctz(left);
			weight += (unsigned int)__builtin_popcount(product);
		}
		if (weight <= search->max_weight)
			sum += search->pairwise[weight] * code->steps;
		if (sum > search->failure_rate)
			break;
	}
	return sum;
}

static bool beaten(const struct mother_search *search,
		   const struct lab_trellis *trellis, unsigned int max_weight)
{
	struct lab_spectrum spectrum = lab_beast(trellis, max_weight);
	double sum = 0;

	for (unsigned int d = 1; d <= max_weight; d++)
		sum += spectrum.count[d] * search->pairwise[d];
	lab_spectrum_free(&spectrum);
	return sum > search->failure_rate;
}

double lab_mother_noise(const struct pufkey_code *code, double failure_rate)
{
	struct lab_spectrum spectrum;
	struct lab_trellis trellis;
	double noise;

	lab_trellis_init(&trellis, code);
	spectrum = lab_beast(&trellis, weight_to_rank_by(code));
	noise = lab_union_noise(&spectrum, failure_rate, LAB_TIES_SPLIT);
	lab_spectrum_free(&spectrum);
	return noise;
}

static double score(const void *context, const struct pufkey_code *code)
{
	const struct mother_search *search = context;
	struct lab_trellis trellis;
	bool fills = false;

	if (short_input_bound(search, code) > search->failure_rate ||
	    !pufkey_code_valid(code))
		return 0;
	for (unsigned int i = 0; i < code->outputs; i++)
		fills = fills || fills_space(code, code->generators[i]);
	if (!fills)
		return 0;

	lab_trellis_init(&trellis, code);
	for (unsigned int short_by = 4; short_by--;)
		if (beaten(search, &trellis, search->max_weight - short_by * code->width))
			return 0;
	return lab_mother_noise(code, search->failure_rate);
}

static void raise_bar(void *context, double noise)
{
	struct mother_search *search = context;

	for (unsigned int d = 1; d <= search->max_weight; d++)
		search->pairwise[d] = lab_pairwise_error(d, noise, LAB_TIES_SPLIT);
}

size_t lab_search_mother(const struct lab_search *search,
			 const struct pufkey_code *shape, double failure_rate,
			 struct pufkey_code *best)
{
	struct mother_search context = {
		.shape = shape,
		.seed = search->seed,
		.failure_rate = failure_rate,
		.max_weight = weight_to_rank_by(shape),
	};
	const struct lab_ranking ranking = {
		"generators", &context, draw, score, raise_bar
	};

	return lab_rank(search, &ranking, best);
}
