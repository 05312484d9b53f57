/* SPDX-License-Identifier: GPL-2.0 */
/* What a boot will see of an enrollment in format 2, and how often that fails. */
#ifndef PUFKEY_SUMS_H
#define PUFKEY_SUMS_H

#include <pufkey/family.h>
#include <pufkey/soft.h>

/* A soft value of counts is an eighth of the spread between chips. */
#define PUFKEY_SPREAD_UNITS 8

/*
 * How far the enrolled values agree with their word of Cq, in each output of each step.
 * Flipping the values by a word of Cs leaves these as they are, so they tell nothing of S.
 */
struct pufkey_sums {
	float of[PUFKEY_MAX_STEPS][PUFKEY_MAX_OUTPUTS];
};

/*
 * For pairs, @noise is the share of cells that flip, each by itself. For counts it is
 * the share of signs that flip across a fleet, by Gaussian noise of this many spreads.
 */
double pufkey_noise_jitter(double noise);
double pufkey_jitter_noise(double jitter);

/*
 * The calculated bound on the failure rate, which may exceed 1. Unless @risk is NULL,
 * it gets the share of the error events that end in each step.
 */
double pufkey_sums_bound(const struct pufkey_family *family, const struct pufkey_code *code,
			 const struct pufkey_sums *sums, double noise, float *risk);

/* Enrollments of many chips, by a quantizer whose steps are independent of one another. */
struct pufkey_ensemble {
	const struct pufkey_sums *sums;
	unsigned int chips;
	/* For each step, the first one that the quantizer treats alike. */
	u16 first_alike[PUFKEY_MAX_STEPS];
};

/*
 * The mean of that bound over all chips whose steps are drawn from @ensemble's. So it
 * allows for unlucky chips that are far rarer than one in @ensemble. For pairs only.
 */
double pufkey_ensemble_bound(const struct pufkey_family *family, const struct pufkey_code *code,
			     const struct pufkey_ensemble *ensemble, double noise);

#define PUFKEY_SOFT_LEVELS (2 * PUFKEY_SOFT_MAX + 1)

/* Of one soft value, times the sign that the word gives it: from -PUFKEY_SOFT_MAX up. */
struct pufkey_soft_odds {
	double of[PUFKEY_SOFT_LEVELS];
};

/* Fills in the @odds that the bound rests on, and returns the tilt that it takes. */
double pufkey_sums_odds(const struct pufkey_family *family, const struct pufkey_code *code,
			const struct pufkey_sums *sums, double noise,
			struct pufkey_soft_odds odds[][PUFKEY_MAX_OUTPUTS]);

/* The mean of what reconstruction reports as the share of wrong bits. */
double pufkey_sums_distance(const struct pufkey_family *family, const struct pufkey_code *code,
			    const struct pufkey_sums *sums, double noise);

#endif
