/* SPDX-License-Identifier: GPL-2.0 */
/* The search for a window of memory that makes a sound key. */
#ifndef PUFKEY_PLAN_MEMORY_H
#define PUFKEY_PLAN_MEMORY_H

#include "plan.h"

/* The strength in @request is not zero. Returns 0, or -1 with a refusal. */
int pufkey_plan_memory(struct pufkey_plan *plan, struct pufkey_chip *chip,
		       const struct pufkey_request *request, struct pufkey_findings *findings);

#endif
