// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include <pufkey/bits.h>
#include <pufkey/front_sram.h>

#include "../support/trial.h"
#include "core_test.h"
#include "io/dump_files.h"
#include "lib/assess/lags.h"

#define WINDOW_BYTES	1024
#define WINDOWS		4
#define TRAINING_BYTES	16384

/*
 * A rival to the product's predictor, sharing no code with it: logistic
 * regression by gradient descent, with a weight for each position and for each
 * nearby cell. It learns from memory outside the window that it attacks, and
 * sees the cells on both sides of a bit.
 */
#define POSITIONS	512
#define REACH		40

static const int far_lags[] = { 48, 64, 72, 128, 144, 256, 272, 512, 528, 1024 };

#define NEIGHBOURS (2 * (REACH + ARRAY_SIZE(far_lags)))

struct rival {
	const u8 *cells;
	size_t count, gap;
	double position[POSITIONS], neighbour[NEIGHBOURS];
};

static double neighbour(const struct rival *rival, size_t cell, size_t n)
{
	const size_t lag = n / 2 < REACH ? n / 2 + 1 : (size_t)far_lags[n / 2 - REACH];
	const size_t other = n % 2 ? cell + lag : cell - lag;

	if (other >= rival->count || other == cell + rival->gap)
		return 0;
	return pufkey_bit(rival->cells, other) ? 1 : -1;
}

static double log_odds(const struct rival *rival, size_t cell)
{
	double sum = rival->position[cell % POSITIONS];

	for (size_t n = 0; n < NEIGHBOURS; n++)
		sum += rival->neighbour[n] * neighbour(rival, cell, n);
	return sum;
}

static void train(struct rival *rival, unsigned int shift, size_t skip_offset)
{
	const size_t bytes = rival->count / 8 < TRAINING_BYTES ? rival->count / 8 :
								 TRAINING_BYTES;

	for (size_t pair = 0; pair < 4 * bytes; pair++) {
		const size_t cell = pufkey_pair_cell(pair, shift);
		const u32 bit = pufkey_bit(rival->cells, cell);
		double miss;

		if (cell / 8 - skip_offset < WINDOW_BYTES ||
		    bit == pufkey_bit(rival->cells, cell + rival->gap))
			continue;
		miss = bit - 1 / (1 + exp(-log_odds(rival, cell)));
		rival->position[cell % POSITIONS] += 0.02 * miss;
		for (size_t n = 0; n < NEIGHBOURS; n++)
			rival->neighbour[n] += 0.0004 * miss * neighbour(rival, cell, n);
	}
}

struct score {
	double bits, right, allowed;
};

static void attack(struct score *score, const struct pufkey_read *read, size_t offset)
{
	const struct pufkey_request request = { .range = { offset, WINDOW_BYTES } };
	struct pufkey_enrollment *enrollment = trial_enroll(read, 5, &request);
	struct rival rival = { .cells = read->data, .count = 8 * read->bytes };
	const struct pufkey_helper *helper;
	size_t taken = 0;

	assert_non_null(enrollment);
	helper = &enrollment->helper;
	rival.gap = (size_t)1 << helper->pair_shift;
	train(&rival, helper->pair_shift, offset);
	for (size_t pair = 0; pair < 8 * helper->mask_bytes; pair++) {
		const size_t cell = 8 * helper->offset_bytes +
				    pufkey_pair_cell(pair, helper->pair_shift);

		if (pufkey_bit(helper->mask, pair))
			score->right += (log_odds(&rival, cell) > 0) ==
					pufkey_bit(enrollment->plan.bits, taken++);
	}
	score->bits += (double)taken;
	score->allowed += (double)taken * pufkey_odds_rate(&enrollment->plan.odds);
	pufkey_enrollment_free(enrollment);
}

/* Returns the rival's rate, which may exceed the estimate by sampling error. */
static double challenge(const char *name, const struct pufkey_read *read)
{
	struct score score = {};

	for (size_t w = 0; w < WINDOWS; w++)
		attack(&score, read, w * WINDOW_BYTES);
	print_message("# %s: the rival guesses %.3f of %.0f bits; the estimate allows %.3f\n",
		      name, score.right / score.bits, score.bits, score.allowed / score.bits);
	assert_true(score.right <= score.allowed + sqrt(score.bits));
	return score.right / score.bits;
}

TEST(a_rival_guesses_measured_bits_no_better_than_estimated)
{
	static const char *const sets[] = {
		"stm32f401/A/23C", "stm32f401/T/room", "stm32f407/room",
		"scum/L45", "cy62256/B/4.5V", "cy62256/C/normal",
	};
	const char *data = getenv("PUFKEY_DATA") ?: "";
	const struct pufkey_read_options options = {};

	for (size_t s = 0; s < ARRAY_SIZE(sets); s++) {
		struct pufkey_reads reads = {};
		struct pufkey_error error;
		char path[4096];

		snprintf(path, sizeof(path), "%s/sram/%s", data, sets[s]);
		if (!s && access(path, F_OK))
			skip();
		assert_int_equal(pufkey_reads_add(&reads, path, &options, &error), 0);
		challenge(sets[s], reads.read);
		pufkey_reads_free(&reads);
	}
}

/* A weak mask that all chips share, which no pairing distance cancels. */
TEST(a_planted_pattern_is_found_by_both_predictors)
{
	const struct sim_source source = { .chip = 1, .noise = 0.03, .ones = 0.5 };
	struct trial trial;

	trial_init(&trial, source, 5, 8192);
	for (size_t r = 0; r < trial.count; r++) {
		u64 seed = 1;

		for (size_t i = 0; i < 8 * trial.read[r].bytes; i++) {
			u8 *byte = &trial.read[r].data[i / 8];

			if (sim_uniform(&seed) < 0.07)
				*byte = (u8)((*byte & ~(1 << i % 8)) |
					     __builtin_parityl(i % 128) << i % 8);
		}
	}
	assert_true(challenge("planted", trial.read) > 0.525);
	trial_free(&trial);
}

/* The min-entropy left by the 2^(N-K) likeliest words of N biased bits. */
static double exact_strength(int n, int k, double rate)
{
	double words = exp2(n - k), mass = 0;

	for (int wrong = 0; words > 0; wrong++) {
		const double all = exp(lgamma(n + 1) - lgamma(wrong + 1) -
				       lgamma(n - wrong + 1));

		mass += fmin(all, words) * pow(rate, n - wrong) * pow(1 - rate, wrong);
		words -= all;
	}
	return -log2(mass);
}

TEST(the_strength_is_a_close_lower_bound)
{
	for (int percent = 52; percent <= 62; percent += 2) {
		const double exact = exact_strength(900, 180, percent / 100.0);
		struct pufkey_odds odds = {};
		double strength;

		for (int i = 0; i < 900; i++)
			pufkey_odds_add(&odds, percent / 100.0);
		strength = pufkey_odds_strength(&odds, 180);
		assert_true(strength <= exact && strength > exact - 6);
	}
}

TEST(a_repeat_is_found_at_any_lag)
{
	static const size_t periods[] = { 37, 64, 248, 1001, 4093, 7000 };
	struct sim_source source = { .chip = 1, .ones = 0.68 };
	u8 cells[WINDOW_BYTES], repeating[WINDOW_BYTES];
	struct pufkey_lags lags;
	u64 seed = 1;

	sim_sram(&source, cells, sizeof(cells));
	pufkey_lags_scan(cells, sizeof(cells), &lags);
	assert_int_equal(lags.count + lags.period.bits, 0);
	for (size_t p = 0; p < ARRAY_SIZE(periods); p++) {
		memset(repeating, 0, sizeof(repeating));
		for (size_t i = 0; i < 8 * sizeof(cells); i++)
			pufkey_bit_or(repeating, i, pufkey_bit(cells, i % periods[p]) ^
						    (sim_uniform(&seed) < 0.04));
		pufkey_lags_scan(repeating, sizeof(repeating), &lags);
		assert_int_equal(lags.period.bits, periods[p]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_rival_guesses_measured_bits_no_better_than_estimated),
		cmocka_unit_test(a_planted_pattern_is_found_by_both_predictors),
		cmocka_unit_test(the_strength_is_a_close_lower_bound),
		cmocka_unit_test(a_repeat_is_found_at_any_lag),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
