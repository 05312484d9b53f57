/* SPDX-License-Identifier: GPL-2.0 */
/* What a policy lays down, and the evidence for it. */
#ifndef PUFKEY_POLICY_TERMS_H
#define PUFKEY_POLICY_TERMS_H

#include "lib/assess/plot.h"
#include "lib/assess/sets.h"
#include "plan.h"

struct pufkey_terms {
	struct pufkey_policy policy;		/* its shape, noise, strength and method */
	double strength;			/* that the evidence supports */
	struct pufkey_board_figures *board;	/* one for each set */
	struct pufkey_agreement {
		size_t compared;		/* bits, between any two boards */
		double share;			/* of them that agree */
		double guess_limit;		/* a bound on guessing by what all share */
	} agreement;

	/* The rest is for memory alone. */
	size_t evidence_bytes;			/* that were healthy, on all boards together */
	double own_guess_rate;			/* by the worst board's own pattern */
	double guess_rate;			/* that the strength allows for */
	double strength_with_more;		/* from twice the boards, if they showed the same */
	double reserve_ones, reserve_noise;	/* of a board more biased than any seen */
};

/* In the unit of a policy, rounded down. */
static inline unsigned int pufkey_policy_noise(double noise)
{
	return (unsigned int)(noise * PUFKEY_POLICY_NOISE_SCALE + 1e-6) ?: 1;
}

#endif
