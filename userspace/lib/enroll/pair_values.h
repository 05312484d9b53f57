/* SPDX-License-Identifier: GPL-2.0 */
/* Pairs of cells, as the values that format 2 quantizes. */
#ifndef PUFKEY_PAIR_VALUES_H
#define PUFKEY_PAIR_VALUES_H

#include "plan.h"

/* The signal-to-noise ratio of a step with no quantizer: for a code to hold, and to be found. */
#define PUFKEY_LEAST_SIGNAL	6.0
#define PUFKEY_AMPLE_SIGNAL	9.0

/* What each pair adds to that ratio, if the share @differing of them differ. */
static inline double pufkey_pair_signal(double differing, double noise)
{
	const double mean = differing * (1 - 2 * noise);

	return mean * mean / (2 * noise * (1 - noise));
}

/* pufkey_plan_fit() for the cells of @chip that @plan's shape names. */
bool pufkey_fit_pairs(struct pufkey_plan *plan, const struct pufkey_chip *chip,
		      const struct pufkey_request *request, double noise_to_beat);

#endif
