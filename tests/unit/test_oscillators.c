// SPDX-License-Identifier: GPL-2.0
/* Every chip of the recorded Spartan-3E data that the model was not made from. */
#include <stdio.h>
#include <unistd.h>

#include "../support/trial.h"
#include "core_test.h"
#include "io/dump_files.h"
#include "lib/enroll/model_build.h"
#include "lib/enroll/recover.h"

#define CHIPS		48
#define SAMPLES		20
#define ENROLLED	5

static struct pufkey_built_model built;
static struct pufkey_model model;
static struct pufkey_reads fleet, others;
static struct pufkey_hash *hash;

static int load(struct pufkey_reads *reads, int first)
{
	const struct pufkey_read_options options = {};
	struct pufkey_error error;
	char path[4096];

	for (int chip = first; chip < first + CHIPS; chip++) {
		snprintf(path, sizeof(path), "%s/ro/spartan3e/chip%d.csv",
			 getenv("PUFKEY_DATA") ?: "", chip);
		if (chip == first && access(path, F_OK))
			return 0;
		if (pufkey_reads_add(reads, path, &options, &error))
			return -1;
	}
	return 0;
}

static int set_up(void **state __attribute__((unused)))
{
	struct pufkey_findings findings = {};
	struct pufkey_sets sets;
	int status;

	hash = pufkey_hash_new();
	if (load(&fleet, 1) || load(&others, CHIPS + 1))
		return -1;
	if (!fleet.count)
		return 0;
	pufkey_sets_split(&sets, &fleet, false);
	status = pufkey_model_build(&built, &sets, (struct pufkey_range){}, &findings) ||
		 pufkey_model_parse(&model, hash, built.file, built.file_bytes);
	pufkey_findings_free(&findings);
	pufkey_sets_free(&sets);
	return status;
}

static int tear_down(void **state __attribute__((unused)))
{
	pufkey_reads_free(&fleet);
	pufkey_reads_free(&others);
	pufkey_hash_free(hash);
	return 0;
}

/* Tries all of a chip's own samples, and every @stride'th of the others'. */
static void check_profile(enum pufkey_profile_id profile, size_t stride)
{
	struct pufkey_request request = { .model = &model };
	struct pufkey_design design;

	if (!fleet.count)
		skip();
	assert_int_equal(others.count, CHIPS * SAMPLES);
	if (pufkey_design_builtin(&design, profile))
		request.design = &design;
	for (size_t chip = 0; chip < CHIPS; chip++) {
		struct pufkey_enrollment *enrollment =
			trial_enroll(others.read + chip * SAMPLES, ENROLLED, &request);

		assert_non_null(enrollment);
		assert_true(request.design || enrollment->strength >= 128);
		for (size_t r = 0; r < others.count; r++) {
			const bool own = r / SAMPLES == chip;
			struct pufkey_result result;

			if (own || !((r + chip) % stride))
				assert_int_equal(pufkey_recover(&enrollment->helper, &model, hash,
								&others.read[r], &result),
						 own ? PUFKEY_OK : PUFKEY_MISMATCH);
		}
		pufkey_enrollment_free(enrollment);
	}
}

TEST(ro_gives_each_chip_its_own_key)
{
	check_profile(PUFKEY_PROFILE_RO, SAMPLES);
}

TEST(paper_384_11_gives_each_chip_its_own_key)
{
	check_profile(PUFKEY_PROFILE_PAPER_384_11, (size_t)6 * SAMPLES);
}

TEST(compact_gives_each_chip_its_own_key)
{
	check_profile(PUFKEY_PROFILE_COMPACT, (size_t)48 * SAMPLES);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ro_gives_each_chip_its_own_key),
		cmocka_unit_test(paper_384_11_gives_each_chip_its_own_key),
		cmocka_unit_test(compact_gives_each_chip_its_own_key),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
