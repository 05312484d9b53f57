/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_POLICY_MEMORY_H
#define PUFKEY_POLICY_MEMORY_H

#include "policy_terms.h"

/* Each of @sets is a board. Returns 0, or -1 with a refusal in @findings. */
int pufkey_terms_for_memory(struct pufkey_terms *terms, const struct pufkey_sets *sets,
			    const struct pufkey_request *request, struct pufkey_findings *findings);

#endif
