// SPDX-License-Identifier: GPL-2.0
/*
 * The argument of Documentation/nested-codes.rst, on a code so small that every chip,
 * read and dither can be listed. The posterior of S is computed, and not sampled.
 */
#include <math.h>

#include <pufkey/bits.h>
#include <pufkey/stepwise.h>

#include "core_test.h"
#include "lib/base/memory.h"
#include "lib/quantize/real.h"

#define K		4
#define PAIRS		8
#define STATES		6561	/* 3^PAIRS: the differences of a chip, or of a read */
#define HELPER_BITS	2
#define SECRETS		(1U << K)
#define FILES		20
#define ONES		0.18
#define NOISE		0.15

/* The odds of each S and file, given a read's differences. */
struct scheme {
	struct outcome {
		u8 secret;
		u16 file;
	} *outcome;		/* for each read, @dithers equally likely ones */
	unsigned int dithers;
};

static struct pufkey_code code = {
	.steps = K, .memory = 2, .outputs = 2, .width = 2, .generators = { 07, 05 },
	.layers = 1, .shared = 1, .extras = 1, .extra = { { .output = 1, .state = 1, .schedule = { 5 } } },
};

static int difference(unsigned int state, unsigned int pair)
{
	while (pair--)
		state /= 3;
	return (int)(state % 3) - 1;
}

/* From a chip's difference @from to a read's @to. Two equal cells act alike, be they 0 or 1. */
static double transition(int from, int to)
{
	const double p = NOISE, q = 1 - p;

	if (!from)
		return to ? p * q : 1 - 2 * p * q;
	if (!to)
		return 2 * p * q;
	return from == to ? q * q : p * p;
}

/* Turns a function of the read into its mean, as a function of the chip. */
static void average_over_reads(double f[STATES])
{
	for (unsigned int stride = 1; stride < STATES; stride *= 3) {
		for (unsigned int s = 0; s < STATES; s++) {
			double mean[3] = {};

			if (s / stride % 3)
				continue;
			for (unsigned int i = 0; i < 9; i++)
				mean[i / 3] += transition((int)(i / 3) - 1, (int)(i % 3) - 1) *
					       f[s + i % 3 * stride];
			for (unsigned int i = 0; i < 3; i++)
				f[s + i * stride] = mean[i];
		}
	}
}

/* The odds, for each chip, that an enrollment gives @file, and @secret unless that is negative. */
static void likelihood(const struct scheme *scheme, unsigned int file, int secret, double f[STATES])
{
	const struct outcome *outcome = scheme->outcome;

	for (unsigned int read = 0; read < STATES; read++) {
		f[read] = 0;
		for (unsigned int d = 0; d < scheme->dithers; d++, outcome++)
			if (outcome->file == file && (secret < 0 || outcome->secret == secret))
				f[read] += 1.0 / scheme->dithers;
	}
	average_over_reads(f);
}

static unsigned int draw_read(u64 *seed, unsigned int cells)
{
	unsigned int state = 0;

	for (unsigned int i = 0; i < 2 * PAIRS; i++)
		cells ^= (unsigned int)rig_chance(seed, NOISE) << i;
	for (unsigned int pair = PAIRS; pair--;)
		state = 3 * state + 1 + (cells >> (2 * pair + 1) & 1) - (cells >> 2 * pair & 1);
	return state;
}

/* Enrolls one chip @files times. Returns the odds of the best guess at the last one's S. */
static double best_guess(const struct scheme *scheme, unsigned int files, u64 seed)
{
	static double posterior[STATES], f[STATES];
	double sum = 0, best = 0;
	unsigned int cells = 0, file = 0;

	for (unsigned int i = 0; i < 2 * PAIRS; i++)
		cells |= (unsigned int)rig_chance(&seed, ONES) << i;
	for (unsigned int chip = 0; chip < STATES; chip++) {
		posterior[chip] = 1;
		for (unsigned int pair = 0; pair < PAIRS; pair++)
			posterior[chip] *= difference(chip, pair) ? ONES * (1 - ONES) :
								    1 - 2 * ONES * (1 - ONES);
	}
	while (files) {
		const unsigned int read = draw_read(&seed, cells);

		file = scheme->outcome[read * scheme->dithers + rig_random(&seed) % scheme->dithers].file;
		if (file == UINT16_MAX || !--files)
			continue;
		likelihood(scheme, file, -1, f);
		for (unsigned int chip = 0; chip < STATES; chip++)
			posterior[chip] *= f[chip];
	}
	for (unsigned int secret = 0; secret < SECRETS; secret++) {
		double odds = 0;

		likelihood(scheme, file, (int)secret, f);
		for (unsigned int chip = 0; chip < STATES; chip++)
			odds += posterior[chip] * f[chip];
		sum += odds;
		best = fmax(best, odds);
	}
	return best / sum;
}

/* The dither's W only relabels the quantizer's ties, so one value of it will do. */
static struct scheme without_mask(unsigned int dithers)
{
	struct scheme scheme = { pufkey_alloc((size_t)STATES * dithers, sizeof(struct outcome)), dithers };
	static struct pufkey_word dither, word;
	float values[PAIRS];

	for (unsigned int i = 0; i < STATES * dithers; i++) {
		for (unsigned int pair = 0; pair < PAIRS; pair++)
			values[pair] = (float)difference(i / dithers, pair);
		dither.secret[0] = (u8)(i % dithers);
		pufkey_quantize_real(&code, values, 0.5, NULL, &dither, &word);
		scheme.outcome[i] = (struct outcome){ word.secret[0], word.helper_bits[0] };
	}
	return scheme;
}

/*
 * As pufkey_self_enroll() does: S is drawn first, and W carries a mark. That is the parity
 * of the cells, or with @signed_mark something that a flip changes.
 */
static struct scheme step_by_step(bool signed_mark)
{
	static const struct pufkey_code marked = {
		.steps = K, .memory = 2, .outputs = 2, .width = 2, .generators = { 07, 05 },
		.layers = 1, .shared = 1, .extras = 2, .extra = { { 1, 1, { 7 } }, { 2, 0, { 9 } } },
	};
	struct scheme scheme = { pufkey_alloc((size_t)STATES * SECRETS, sizeof(struct outcome)), SECRETS };
	static struct pufkey_stepwise word;

	for (unsigned int i = 0; i < STATES * SECRETS; i++) {
		struct pufkey_marks marks = { .count = 1 };
		const u8 secret = (u8)(i % SECRETS);
		u8 helper_bits = 0;
		s8 bits[PAIRS];

		for (unsigned int pair = 0; pair < PAIRS; pair++) {
			bits[pair] = (s8)difference(i / SECRETS, pair);
			marks.bits[0] ^= bits[pair] != 0;
		}
		if (signed_mark)
			marks.bits[0] = bits[1] < 0;
		pufkey_stepwise_quantize(&marked, bits, &secret, &marks, &word, &helper_bits);
		scheme.outcome[i] = (struct outcome){ secret, helper_bits };
	}
	return scheme;
}

/*
 * As the sram profile does: the first four pairs that differ, and their syndrome in
 * a (4, 2) code. A read with fewer is refused.
 */
static struct scheme with_mask(void)
{
	struct scheme scheme = { pufkey_alloc(STATES, sizeof(struct outcome)), 1 };

	for (unsigned int read = 0; read < STATES; read++) {
		unsigned int mask = 0, bits = 0, taken = 0;

		for (unsigned int pair = 0; pair < PAIRS && taken < 4; pair++) {
			if (!difference(read, pair))
				continue;
			mask |= 1U << pair;
			bits |= (unsigned int)(difference(read, pair) < 0) << taken++;
		}
		scheme.outcome[read].secret = bits & 3;
		scheme.outcome[read].file = taken < 4 ? UINT16_MAX :
			(u16)(mask << 2 | (bits >> 2 ^ (bits & 3) ^ (bits & 1) << 1));
	}
	return scheme;
}

/* The most by which the best guess beats a blind one of @bits, over a few chips. */
static double advantage(const struct scheme *scheme, unsigned int files, unsigned int bits)
{
	double most = 0;

	for (u64 chip = 1; chip <= 4; chip++)
		most = fmax(most, best_guess(scheme, files, chip) * (1U << bits) - 1);
	return most;
}

TEST(with_no_mask_the_secret_is_uniform_given_twenty_files)
{
	const struct scheme scheme = without_mask(SECRETS);

	assert_int_equal(pufkey_code_helper_bits(&code), HELPER_BITS);
	assert_true(advantage(&scheme, 1, K) < 1e-9);
	assert_true(advantage(&scheme, FILES, K) < 1e-9);
	pufkey_free(scheme.outcome);
}

TEST(with_no_dither_it_is_not)
{
	const struct scheme scheme = without_mask(1);

	assert_true(advantage(&scheme, FILES, K) > 0.2);
	pufkey_free(scheme.outcome);
}

TEST(step_by_step_it_is_uniform_too)
{
	const struct scheme scheme = step_by_step(false);

	assert_true(advantage(&scheme, 1, K) < 1e-9);
	assert_true(advantage(&scheme, FILES, K) < 1e-9);
	pufkey_free(scheme.outcome);
}

TEST(but_not_with_a_mark_that_a_flip_changes)
{
	const struct scheme scheme = step_by_step(true);

	assert_true(advantage(&scheme, FILES, K) > 0.1);
	pufkey_free(scheme.outcome);
}

TEST(with_a_mask_it_is_uniform_given_one_file_but_not_twenty)
{
	const struct scheme scheme = with_mask();

	assert_true(advantage(&scheme, 1, 2) < 1e-9);
	assert_true(advantage(&scheme, FILES, 2) > 1);
	pufkey_free(scheme.outcome);
}

static double loss_of(const struct pufkey_code *of, const struct pufkey_word *word, const float *values)
{
	const unsigned int bits = pufkey_code_puf_bits(of), symbols = of->steps * of->outputs;
	float *agreement = pufkey_copy(values, bits * sizeof(*values));
	double loss = 0;

	pufkey_word_flip(of, word, agreement);
	for (unsigned int symbol = 0; symbol < symbols; symbol++) {
		double sum = 0;

		for (unsigned int i = symbol; i < bits; i += symbols)
			sum += agreement[i];
		loss += exp(-0.3 * sum);
	}
	pufkey_free(agreement);
	return loss;
}

/* The seam is chosen and not searched, and costs are rounded, so it may fall a little short. */
TEST(the_quantizer_comes_near_an_exhaustive_search)
{
	static const struct pufkey_code larger = {
		.steps = 8, .memory = 2, .outputs = 2, .width = 6, .generators = { 07, 05 },
		.layers = 1, .shared = 1, .extras = 2,
		.extra = { { 013, 1, { 0x49 } }, { 046, 0, { 0x22 } } },
	};
	static struct pufkey_word dither, word;
	double found = 0, least = 0;
	float values[8 * 6];
	u64 seed = 1;

	for (int trial = 0; trial < 10; trial++) {
		double best = INFINITY;

		for (size_t i = 0; i < ARRAY_SIZE(values); i++)
			values[i] = (float)(rig_random(&seed) % 2001) / 1000 - 1;
		rig_fill(&seed, (u8 *)&dither, sizeof(dither));
		pufkey_quantize_real(&larger, values, 0.3, NULL, &dither, &word);
		found += loss_of(&larger, &word, values);
		for (unsigned int i = 0; i < 1U << 13; i++) {
			word.secret[0] = (u8)i;
			word.helper_bits[0] = (u8)(i >> 8);
			best = fmin(best, loss_of(&larger, &word, values));
		}
		least += best;
	}
	assert_true(found >= least - 1e-6 && found < 1.01 * least);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(with_no_mask_the_secret_is_uniform_given_twenty_files),
		cmocka_unit_test(with_no_dither_it_is_not),
		cmocka_unit_test(step_by_step_it_is_uniform_too),
		cmocka_unit_test(but_not_with_a_mark_that_a_flip_changes),
		cmocka_unit_test(with_a_mask_it_is_uniform_given_one_file_but_not_twenty),
		cmocka_unit_test(the_quantizer_comes_near_an_exhaustive_search),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
