// SPDX-License-Identifier: GPL-2.0
/*
 * Failures on a binary symmetric channel, all on the same words: our decoder,
 * exact maximum likelihood, and WAVA with at most four laps.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../support/core_reference.h"
#include "pass.h"

struct tally {
	unsigned int failures;
	unsigned int alone;	/* it failed and ours did not */
	unsigned int spared;	/* ours failed and it did not */
};

static void count(struct tally *tally, bool failed, bool ours_failed)
{
	tally->failures += failed;
	tally->alone += failed && !ours_failed;
	tally->spared += !failed && ours_failed;
}

/* The words on which both agree add no variance to the difference. */
static void print_ratio(const char *name, const struct tally *tally, unsigned int ours)
{
	printf("  %s %u (ratio %.2f +- %.2f)", name, tally->failures,
	       (double)ours / tally->failures,
	       1.96 * sqrt(tally->alone + tally->spared) / tally->failures);
}

static void compare(unsigned int memory, double noise, unsigned int trials)
{
	struct pass *pass = pass_new(memory, pufkey_backend_best());
	struct reference *reference = reference_new(&pass->code);
	u8 sent[PUFKEY_MAX_SECRET_BYTES], got[PUFKEY_MAX_SECRET_BYTES];
	struct tally ml = { 0 }, wava = { 0 };
	unsigned int ours = 0;
	u64 seed = memory;

	for (unsigned int trial = 0; trial < trials; trial++) {
		bool failed;

		rig_transmit(&pass->code, &seed, noise, sent, pass->soft);
		pufkey_wava_decode(pass->wava, pass->soft, got);
		failed = memcmp(got, sent, PASS_STEPS / 8) != 0;
		ours += failed;
		reference_ml(reference, pass->soft, got);
		count(&ml, memcmp(got, sent, PASS_STEPS / 8) != 0, failed);
		reference_wava(reference, pass->soft, 4, got);
		count(&wava, memcmp(got, sent, PASS_STEPS / 8) != 0, failed);
	}
	printf("m=%-2u p=%.3f %7u words: ours %u", memory, noise, trials, ours);
	print_ratio("ML", &ml, ours);
	print_ratio("WAVA", &wava, ours);
	printf("\n");
	fflush(stdout);
	reference_free(reference);
	pufkey_free(pass);
}

int main(void)
{
	printf("Failures at N=384; ratios are ours to theirs, with 95%% intervals\n");
	compare(8, 0.08, 200000);
	compare(8, 0.12, 20000);
	compare(11, 0.10, 60000);
	compare(11, 0.13, 5000);
	compare(14, 0.135, 1000);
	return 0;
}
