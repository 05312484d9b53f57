/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the dumps of several boards show of the pairs at one distance.
 *
 * A pair that differs is guessed rightly with the chance (1 + b) / 2, and b is its bias.
 * The figures here are means of b^2, because those of independent causes add up.
 */
#ifndef PUFKEY_PAIRING_H
#define PUFKEY_PAIRING_H

#include "chip.h"

/* Surveyed chips whose blocks line up. They may differ in length. */
struct pufkey_chips {
	const struct pufkey_chip **chip;
	size_t count;
};

/* The pattern that all boards of a design share. */
struct pufkey_shared {
	double compared;	/* pairs that differ on both of two boards, over any two */
	double pairs;		/* that differ, on all boards together */
	double estimate;	/* which chance may make negative */
};

/* The standard error of the estimate. */
double pufkey_shared_error(const struct pufkey_shared *shared);

/* Takes the healthy blocks of @run. The time is linear in the number of chips. */
struct pufkey_shared pufkey_pairing_shared(struct pufkey_chips chips, unsigned int shift,
					   struct pufkey_run run);

/*
 * What the chip's own pattern gives away, to one who knows the pattern: by the cells
 * before a pair, and by its column. Unless @thorough, it tries only the likeliest lags.
 */
double pufkey_pairing_own(const struct pufkey_chip *chip, unsigned int shift, bool thorough);

/* The share of the pairs in the healthy blocks of @run that differ. */
double pufkey_pairing_differing(const struct pufkey_chip *chip, unsigned int shift,
				struct pufkey_run run);

/* Do two chips agree in so many pairs that they are one, or hold the same data? */
bool pufkey_pairing_twins(const struct pufkey_chip *a, const struct pufkey_chip *b,
			  unsigned int shift, struct pufkey_run run);

#endif
