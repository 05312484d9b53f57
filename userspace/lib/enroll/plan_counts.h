/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_PLAN_COUNTS_H
#define PUFKEY_PLAN_COUNTS_H

#include "lib/assess/counts.h"
#include "plan.h"

/* The strength in @request is not zero. Returns 0, or -1 with a refusal. */
int pufkey_plan_counts(struct pufkey_plan *plan, const struct pufkey_counts *counts,
		       const struct pufkey_request *request, struct pufkey_findings *findings);

#endif
