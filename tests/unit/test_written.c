// SPDX-License-Identifier: GPL-2.0
/*
 * Seeded properties of enrollment: what software wrote stays out of the key,
 * and sound chips enroll. PUFKEY_CHIPS sets how many chips each test takes.
 */
#include <math.h>
#include <stdlib.h>

#include <pufkey/bits.h>
#include <pufkey/front_sram.h>

#include "../support/trial.h"
#include "core_test.h"

#define READS		5
#define USUAL_CHIPS	40

enum kind { POINTERS, ZEROS, COUNTERS, BOOT_COUNTERS, CONSTANTS, KINDS };

static size_t chips(void)
{
	const char *text = getenv("PUFKEY_CHIPS");

	return text ? strtoul(text, NULL, 10) : USUAL_CHIPS;
}

static size_t between(u64 *seed, size_t least, size_t most)
{
	return least + (size_t)(sim_random(seed) % (most - least + 1));
}

/* Each read gets the same words, but for counters that go on from boot to boot. */
static void plant(struct trial *trial, struct pufkey_range run, enum kind kind, u64 seed)
{
	for (size_t r = 0; r < trial->count; r++) {
		u64 state = seed;
		const u32 base = (u32)sim_random(&state);
		u32 word = 0;

		for (size_t i = 0; i < run.length; i++, word >>= 8) {
			if (!(i % 4)) {
				const u32 random = (u32)sim_random(&state);
				const u32 count = base + (u32)i / 4;
				const u32 words[KINDS] = {
					[POINTERS] = (base & 0xffff0000) | (random & 0xfffc),
					[COUNTERS] = count,
					[BOOT_COUNTERS] = count + (u32)r,
					[CONSTANTS] = random,
				};

				word = words[kind];
			}
			trial->read[r].data[run.offset + i] = (u8)word;
		}
	}
}

static bool holds(struct pufkey_range run, size_t cell)
{
	return cell / 8 - run.offset < run.length;
}

/* How many of the key's bits have a cell in @run, by the helper file alone. */
static size_t bits_in(const struct pufkey_helper *helper, struct pufkey_range run)
{
	const size_t start = 8 * helper->offset_bytes;
	size_t count = 0;

	if (helper->front_end == PUFKEY_FRONT_CELLS)
		for (size_t cell = 0; cell < pufkey_code_puf_bits(&helper->code); cell++)
			count += holds(run, start + cell);
	for (size_t pair = 0; pair < 8 * helper->mask_bytes; pair++) {
		const size_t cell = start + pufkey_pair_cell(pair, helper->pair_shift);

		count += pufkey_bit(helper->mask, pair) &&
			 (holds(run, cell) || holds(run, cell + ((size_t)1 << helper->pair_shift)));
	}
	return count;
}

TEST(no_planted_run_enters_the_key)
{
	size_t enrolled = 0;
	u64 seed = 1;

	for (size_t c = 0; c < chips(); c++) {
		const bool singly = c % 4 == 3;
		const struct pufkey_request request = {
			.front_end = singly ? PUFKEY_FRONT_CELLS : 0
		};
		const struct sim_source source = {
			.chip = c, .noise = 0.02 + 0.04 * sim_uniform(&seed), .ones = 0.5
		};
		struct pufkey_range run = { .length = between(&seed, 16, c % 3 ? 24 : 256) };
		struct pufkey_enrollment *enrollment;
		struct trial trial;

		run.offset = between(&seed, 0, 1024 - run.length);
		trial_init(&trial, source, READS, 1024);
		plant(&trial, run, (enum kind)(c % KINDS), c);
		enrollment = trial_enroll(trial.read, READS, &request);
		if (enrollment) {
			enrolled++;
			if (bits_in(&enrollment->helper, run))
				fail_msg("chip %zu uses %zu bytes at %zu", c, run.length, run.offset);
			pufkey_enrollment_free(enrollment);
		}
		trial_free(&trial);
	}
	print_message("# %zu of %zu chips with a planted run enrolled\n", enrolled, chips());
	/* Single cells need an unbroken run, which a write may leave no room for. */
	assert_true(10 * enrolled >= 9 * chips());
}

/* The secret must be so much longer that the strength holds with the planted bits known. */
TEST(a_write_too_short_to_find_is_paid_for)
{
	const struct sim_source source = { .chip = 1, .noise = 0.005, .ones = 0.5 };
	const struct pufkey_range run = { 100, 12 };
	const struct pufkey_request request = {};
	struct pufkey_enrollment *enrollment;
	struct trial trial;
	size_t known;

	trial_init(&trial, source, 2, 2048);
	plant(&trial, run, CONSTANTS, 1);
	enrollment = trial_enroll(trial.read, 2, &request);
	assert_non_null(enrollment);
	known = bits_in(&enrollment->helper, run);
	assert_true(known > 8);
	assert_true(pufkey_odds_strength(&enrollment->plan.odds,
					 enrollment->helper.code.steps - (unsigned int)known) >=
		    enrollment->strength);
	pufkey_enrollment_free(enrollment);
	trial_free(&trial);
}

/* The chosen pairs that straddle an edge, each of which is almost a known bit. */
static size_t unlike_pairs(const struct pufkey_helper *helper, size_t period)
{
	size_t count = 0;

	for (size_t pair = 0; pair < 8 * helper->mask_bytes; pair++) {
		const size_t a = 8 * helper->offset_bytes + pufkey_pair_cell(pair, helper->pair_shift);
		const size_t b = a + ((size_t)1 << helper->pair_shift);

		count += pufkey_bit(helper->mask, pair) &&
			 (2 * (a % period) >= period) != (2 * (b % period) >= period);
	}
	return count;
}

/* The strength against one who knows the stripes, and so the true odds of each pair. */
static double true_strength(const struct pufkey_helper *helper, const struct sim_source *source)
{
	const size_t unlike = unlike_pairs(helper, source->stripes);
	const double p = source->ones, q = 1 - p;
	struct pufkey_odds odds = {};

	odds.bits[PUFKEY_ODDS_STEPS / 2] = pufkey_code_puf_bits(&helper->code) - (unsigned int)unlike;
	for (size_t i = 0; i < unlike; i++)
		pufkey_odds_add(&odds, fmax(p * p, q * q) / (p * p + q * q));
	return pufkey_odds_strength(&odds, helper->code.steps);
}

/* A third are unbiased, a third biased, and a third striped at a period of up to 16384 cells. */
static struct sim_source sound_chip(size_t c, u64 *seed)
{
	struct sim_source source = {
		.chip = c, .noise = 0.024 + 0.04 * sim_uniform(seed), .ones = 0.5
	};

	if (c % 3 == 1)
		source.ones = 0.2 + 0.6 * sim_uniform(seed);
	if (c % 3 == 2) {
		source.ones = 0.15 + 0.2 * sim_uniform(seed);
		source.stripes = (size_t)exp2(1 + 13 * sim_uniform(seed));
	}
	return source;
}

TEST(sound_chips_enroll_with_an_honest_strength)
{
	const struct pufkey_request request = {};
	size_t refused = 0, overrated = 0;
	u64 seed = 2;

	for (size_t c = 0; c < chips(); c++) {
		const struct sim_source source = sound_chip(c, &seed);
		struct pufkey_enrollment *enrollment;
		struct trial trial;

		trial_init(&trial, source, READS, c % 3 ? 4096 : 1024);
		enrollment = trial_enroll(trial.read, READS, &request);
		if (!enrollment || (source.stripes &&
				    true_strength(&enrollment->helper, &source) < enrollment->strength)) {
			print_message("# %s: chip %zu, noise %.4f, ones %.4f, stripes %zu\n",
				      enrollment ? "overrated" : "refused", c, source.noise,
				      source.ones, source.stripes);
			refused += !enrollment;
			overrated += !!enrollment;
		}
		if (enrollment)
			pufkey_enrollment_free(enrollment);
		trial_free(&trial);
	}
	print_message("# %zu of %zu sound chips were refused, and %zu overrated\n", refused, chips(),
		      overrated);
	assert_true(2000 * refused <= chips());
	assert_int_equal(overrated, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_planted_run_enters_the_key),
		cmocka_unit_test(a_write_too_short_to_find_is_paid_for),
		cmocka_unit_test(sound_chips_enroll_with_an_honest_strength),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
