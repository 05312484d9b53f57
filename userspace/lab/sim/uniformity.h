/* SPDX-License-Identifier: GPL-2.0 */
/* Is S uniform and independent of W, when the source is uniform? */
#ifndef LAB_UNIFORMITY_H
#define LAB_UNIFORMITY_H

#include <pufkey/code.h>

#define LAB_UNIFORMITY_TESTS 6

/* The chance that a sound quantizer fails one of the tests is about this. */
#define LAB_UNIFORMITY_LEVEL 1e-4

/* Each test is on a family of parities, which should all be fair coins. */
struct lab_uniformity_test {
	const char *name;
	u64 parities;
	double chi_square;
	double largest_deviation;	/* in standard deviations */
	double lean;			/* of all towards zero, likewise */
	double p_value;
	bool passed;
};

/* Rounds @trials up to whole blocks, and returns how many it ran. */
u64 lab_uniformity(const struct pufkey_code *code, bool with_dither, u64 trials,
		   u64 seed, struct lab_uniformity_test test[LAB_UNIFORMITY_TESTS]);

#endif
