/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_PLAN_POLICY_H
#define PUFKEY_PLAN_POLICY_H

#include "plan.h"

/*
 * pufkey_plan_memory() under a policy. The sifted @chip covers just the policy's cells.
 * If the policy is for self-enrollment, this leaves the quantizing to the core.
 */
int pufkey_plan_policy(struct pufkey_plan *plan, struct pufkey_chip *chip,
		       const struct pufkey_request *request, struct pufkey_findings *findings);

#endif
