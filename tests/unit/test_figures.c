// SPDX-License-Identifier: GPL-2.0
/* The rates and margins that enrollment reports, against counting. */
#include <math.h>

#include <pufkey/bits.h>
#include <pufkey/front_ro.h>

#include "../support/trial.h"
#include "core_test.h"
#include "lib/enroll/model_build.h"
#include "lib/enroll/recover.h"

#define OSCILLATORS	512
#define COUNTS_BYTES	((size_t)OSCILLATORS * PUFKEY_COUNTER_BYTES)
#define FLEET		32
#define FRESH_READS	15

static struct pufkey_enrollment *enroll_memory(struct sim_source source,
					       const struct pufkey_request *request)
{
	struct pufkey_enrollment *enrollment;
	struct trial trial;

	trial_init(&trial, source, 5, 1024);
	enrollment = trial_enroll(trial.read, trial.count, request);
	assert_non_null(enrollment);
	trial_free(&trial);
	return enrollment;
}

/* The test of a bound is where it is this high: far enough from 1 for a count to exceed it. */
#define TELLING_BOUND 0.02

static void count_against_bound(const struct pufkey_enrollment *enrollment, size_t trials)
{
	double noise = enrollment->plan.channel.noise, expected;
	size_t failures;

	while (pufkey_enrollment_bound(enrollment, noise) < TELLING_BOUND)
		noise *= 1.02;
	failures = trial_failures(enrollment, noise, trials, 1);
	expected = pufkey_enrollment_bound(enrollment, noise) * (double)trials;
	print_message("# %u bits changed, noise %.4f: %zu failures in %zu, bound %.0f\n",
		      enrollment->distortion_bits, noise, failures, trials, expected);
	assert_true(expected < (double)trials / 4 && (double)failures <= expected);
	/* Nor is the bound absurdly high: at three times the noise, failures show. */
	assert_true(trial_failures(enrollment, fmin(3 * noise, 0.4), 200, 1) > 0);
}

TEST(the_bound_of_each_kind_of_file_holds)
{
	static const struct pufkey_request requests[] = {
		{ .noise = 0.001 },
		{ .noise = 0.05 },
		{ .noise = 0.05, .front_end = PUFKEY_FRONT_CELLS },
	};
	const struct sim_source source = { .chip = 1, .noise = 0.04, .ones = 0.5 };

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		struct pufkey_enrollment *enrollment = enroll_memory(source, &requests[i]);
		const double noise = enrollment->plan.channel.noise;

		assert_true(pufkey_enrollment_bound(enrollment, noise) ==
			    enrollment->plan.failure_rate);
		count_against_bound(enrollment, 1000);
		pufkey_enrollment_free(enrollment);
	}
}

TEST(the_warning_of_too_much_noise_gives_a_bound_that_holds)
{
	const struct sim_source source = { .chip = 1, .noise = 0.04, .ones = 0.5 };
	struct pufkey_enrollment *enrollment = pufkey_enrollment_new();
	const struct pufkey_request request = { .noise = 0.001 };
	const struct pufkey_read *list[TRIAL_MAX_READS];
	struct pufkey_findings findings = {};
	const size_t trials = 4000;
	struct trial trial;
	const char *figure;
	size_t failures;
	double bound;

	trial_init(&trial, source, 5, 1024);
	for (size_t r = 0; r < trial.count; r++)
		list[r] = &trial.read[r];
	assert_int_equal(pufkey_enroll(enrollment, list, trial.count, &request, &findings), 0);
	figure = strstr(findings.finding[findings.count - 1].text, "is only ");
	assert_non_null(figure);
	bound = strtod(figure + strlen("is only "), NULL);
	failures = trial_failures(enrollment, enrollment->plan.measured_noise, trials, 1);
	print_message("# %zu failures in %zu, bound %.2g\n", failures, trials, bound);
	/* The dither is random, so a rare file has a bound under which a few may fail by chance. */
	assert_true((double)failures <= bound * (double)trials + 3);
	assert_true(bound > 100 * trial_bound(enrollment, enrollment->plan.measured_noise));
	pufkey_findings_free(&findings);
	pufkey_enrollment_free(enrollment);
	trial_free(&trial);
}

struct tally {
	size_t reads;
	double promised, found;
};

static void try_fresh(struct tally *tally, const struct pufkey_enrollment *enrollment,
		      const struct pufkey_model *model, const struct pufkey_read *read)
{
	struct pufkey_hash *hash = pufkey_hash_new();
	struct pufkey_result result;

	pufkey_recover(&enrollment->helper, model, hash, read, &result);
	pufkey_hash_free(hash);
	tally->reads++;
	tally->promised += enrollment->margin_percent;
	tally->found += result.margin_percent;
}

/* The figure errs low, since each choice is made from one read fewer. */
static void judge_margins(const struct tally *tally, const char *what)
{
	const double promised = tally->promised / (double)tally->reads;
	const double found = tally->found / (double)tally->reads;

	print_message("# %s: %.0f%% promised, %.0f%% found in %zu reads\n", what, promised, found,
		      tally->reads);
	assert_true(found > promised - 10 && found < promised + 30);
}

TEST(fresh_reads_of_memory_have_the_margin_that_was_reported)
{
	static const struct pufkey_request requests[] = {
		{}, { .noise = 0.02 }, { .noise = 0.06, .front_end = PUFKEY_FRONT_CELLS },
	};
	u8 data[1024];
	const struct pufkey_read fresh = { .data = data, .bytes = sizeof(data) };

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		struct sim_source source = { .noise = 0.04, .ones = 0.5 };
		struct tally tally = {};

		for (source.chip = 0; source.chip < 12; source.chip++) {
			struct pufkey_enrollment *enrollment = enroll_memory(source, &requests[i]);

			for (source.read = 5; source.read < 5 + FRESH_READS; source.read++) {
				sim_sram(&source, data, sizeof(data));
				try_fresh(&tally, enrollment, NULL, &fresh);
			}
			pufkey_enrollment_free(enrollment);
		}
		judge_margins(&tally, "memory");
	}
}

static struct pufkey_built_model built;
static struct pufkey_model model;

static struct pufkey_read counts_of(u64 chip, u64 sample, double noise, u8 *data)
{
	const struct sim_source source = { .chip = chip, .read = sample, .noise = noise };
	static char name[16] = "simulated";

	sim_ro(&source, data, OSCILLATORS);
	return (struct pufkey_read){
		.name = name, .data = data, .bytes = COUNTS_BYTES, .file_index = chip, .chip = chip
	};
}

static int make_model(void **state __attribute__((unused)))
{
	static u8 data[FLEET][COUNTS_BYTES];
	struct pufkey_hash *hash = pufkey_hash_new();
	struct pufkey_findings findings = {};
	struct pufkey_read read[FLEET];
	const struct pufkey_reads fleet = { .read = read, .count = FLEET };
	struct pufkey_sets sets;
	int status;

	for (size_t c = 0; c < FLEET; c++)
		read[c] = counts_of(100 + c, 0, 0.012, data[c]);
	pufkey_sets_split(&sets, &fleet, true);
	status = pufkey_model_build(&built, &sets, (struct pufkey_range){}, &findings) ||
		 pufkey_model_parse(&model, hash, built.file, built.file_bytes);
	pufkey_findings_free(&findings);
	pufkey_sets_free(&sets);
	pufkey_hash_free(hash);
	return status;
}

static struct pufkey_enrollment *enroll_counts(u64 chip, const struct pufkey_design *design)
{
	const struct pufkey_request request = { .model = &model, .design = design };
	static u8 data[5][COUNTS_BYTES];
	struct pufkey_enrollment *enrollment;
	struct pufkey_read read[5];

	for (size_t r = 0; r < ARRAY_SIZE(read); r++)
		read[r] = counts_of(chip, r, 0.012, data[r]);
	enrollment = trial_enroll(read, ARRAY_SIZE(read), &request);
	assert_non_null(enrollment);
	return enrollment;
}

TEST(fresh_counts_have_the_margin_that_was_reported)
{
	struct pufkey_design design;
	u8 data[COUNTS_BYTES];

	assert_true(pufkey_design_builtin(&design, PUFKEY_PROFILE_PAPER_384_11));
	for (int fixed = 0; fixed < 2; fixed++) {
		struct tally tally = {};

		for (u64 chip = 0; chip < 12; chip++) {
			struct pufkey_enrollment *enrollment = enroll_counts(chip, fixed ? &design : NULL);

			for (u64 sample = 5; sample < 5 + FRESH_READS; sample++) {
				const struct pufkey_read fresh = counts_of(chip, sample, 0.012, data);

				try_fresh(&tally, enrollment, &model, &fresh);
			}
			pufkey_enrollment_free(enrollment);
		}
		judge_margins(&tally, fixed ? "counts, fixed" : "counts");
	}
}

/* Jitter does not flip all signs alike, as the bound supposes. Returns the share that it flips. */
static double jitter(const struct pufkey_enrollment *enrollment, double noise, size_t trials,
		     size_t *failures)
{
	const size_t bits = pufkey_code_puf_bits(&enrollment->helper.code);
	struct pufkey_hash *hash = pufkey_hash_new();
	s64 coefficients[OSCILLATORS];
	u8 data[COUNTS_BYTES];
	s8 signs[OSCILLATORS];
	size_t flips = 0;

	*failures = 0;
	for (size_t t = 0; t < trials; t++) {
		const struct pufkey_read read = counts_of(1, 5 + t, noise, data);
		struct pufkey_result result;

		pufkey_ro_transform(data, OSCILLATORS, coefficients);
		pufkey_ro_bits(&enrollment->helper, &model, coefficients, signs);
		for (size_t i = 0; i < bits; i++)
			flips += (signs[i] < 0) != pufkey_bit(enrollment->plan.bits, i);
		*failures += !!pufkey_recover(&enrollment->helper, &model, hash, &read, &result);
	}
	pufkey_hash_free(hash);
	return (double)flips / (double)(bits * trials);
}

TEST(the_bound_for_oscillators_holds_under_real_jitter)
{
	struct pufkey_enrollment *enrollment = enroll_counts(1, NULL);
	const size_t trials = 1500;
	double noise = 0.08, flipped = 0, expected;
	size_t failures;

	while (!flipped || pufkey_enrollment_bound(enrollment, flipped) < TELLING_BOUND)
		flipped = jitter(enrollment, noise *= 1.02, 40, &failures);
	flipped = jitter(enrollment, noise, trials, &failures);
	expected = pufkey_enrollment_bound(enrollment, flipped) * (double)trials;
	print_message("# %.4f of the signs flip: %zu failures in %zu, bound %.0f\n", flipped,
		      failures, trials, expected);
	assert_true(expected < (double)trials / 2 && (double)failures <= expected);
	jitter(enrollment, 2 * noise, 100, &failures);
	assert_true(failures > 0);
	pufkey_enrollment_free(enrollment);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_bound_of_each_kind_of_file_holds),
		cmocka_unit_test(the_warning_of_too_much_noise_gives_a_bound_that_holds),
		cmocka_unit_test(fresh_reads_of_memory_have_the_margin_that_was_reported),
		cmocka_unit_test(fresh_counts_have_the_margin_that_was_reported),
		cmocka_unit_test(the_bound_for_oscillators_holds_under_real_jitter),
	};

	return cmocka_run_group_tests(tests, make_model, NULL);
}
