/* SPDX-License-Identifier: GPL-2.0 */
/* A policy, from the reads of several boards of one design. */
#ifndef PUFKEY_POLICY_BUILD_H
#define PUFKEY_POLICY_BUILD_H

#include "policy_terms.h"

struct pufkey_built_policy {
	struct pufkey_policy_file file;
	struct pufkey_terms terms;
	struct pufkey_address address;		/* where the reads start */
	size_t reads, tried, refused;		/* the boards' figures, added up */
	double measured_noise;			/* the worst board's, or -1 */
};

/*
 * Each of @sets is a board. Returns 0, or -1 with a refusal in @findings. Either way
 * the caller frees @policy->terms.board.
 */
int pufkey_policy_build(struct pufkey_built_policy *policy, const struct pufkey_sets *sets,
			const struct pufkey_request *request, struct pufkey_findings *findings);

#endif
