/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Importance sampling. A convolutional code fails where errors crowd together,
 * so raise the noise in one stretch of steps, on bits that are still right, and
 * weigh each failure by how much less likely the true channel makes it.
 */
#ifndef LAB_BURST_H
#define LAB_BURST_H

#include <pufkey/code.h>

#include "../random.h"

#define LAB_BURST_KINDS 6

struct lab_bursts {
	const struct pufkey_code *code;
	double noise;
	struct lab_burst {
		unsigned int steps;
		double noise;
		/* Likelihood ratios of a step, by its flipped and spared bits. */
		double flipped[PUFKEY_MAX_WIDTH + 1];
		double spared[PUFKEY_MAX_WIDTH + 1];
	} kind[LAB_BURST_KINDS];
};

/* @aim is the failure rate to be measured, to within a few powers of ten. */
void lab_bursts_init(struct lab_bursts *bursts, const struct pufkey_code *code,
		     double noise, double aim);

/* Flips bits of @word, which should be @codeword, and returns their weight. */
double lab_bursts_disturb(const struct lab_bursts *bursts, const u32 *codeword,
			  struct lab_random *random, u32 *word);

#endif
