/* SPDX-License-Identifier: GPL-2.0 */
/* From the evidence on a design to the length of its secret. */
#ifndef PUFKEY_POLICY_STRENGTH_H
#define PUFKEY_POLICY_STRENGTH_H

#include "lib/assess/boards.h"
#include "policy_size.h"

struct pufkey_evidence {
	/* NULL to ask what a window without limits or faults would allow. */
	const struct pufkey_boards *boards;
	struct pufkey_patterns patterns;
	double differing;	/* the share of pairs that may differ, on the least biased board */
};

/* What all boards share is at most this, with a confidence of 99.87%. */
double pufkey_shared_limit(const struct pufkey_shared *shared);

/* Do the boards share a pattern beyond doubt? */
bool pufkey_shared_is_proven(const struct pufkey_shared *shared);

/* How often the strength of a placed @shape allows a pair that differs to be guessed. */
double pufkey_evidence_rate(const struct pufkey_evidence *evidence,
			    const struct pufkey_shape *shape);
double pufkey_evidence_strength(const struct pufkey_evidence *evidence,
				const struct pufkey_shape *shape);

/* For each width, the shortest secret that has the @strength, placed in the window. */
void pufkey_subcodes_strong(struct pufkey_subcodes *subcodes,
			    const struct pufkey_evidence *evidence, unsigned int strength);

/* For each width, the longest secret that the window has room for. */
void pufkey_subcodes_longest(struct pufkey_subcodes *subcodes,
			     const struct pufkey_evidence *evidence);

#endif
