// SPDX-License-Identifier: GPL-2.0
#include "plan.h"

void pufkey_plan_design(struct pufkey_plan *plan,
			const struct pufkey_design *design)
{
	plan->helper.profile = design->profile;
	plan->helper.code = design->code;
	plan->helper.list_size = design->list_size;
	plan->channel.noise = design->noise;
	plan->failure_rate = design->failure_rate;
}

double pufkey_plan_strength(const struct pufkey_plan *plan)
{
	const unsigned int steps = plan->helper.code.steps;

	/* Each bit that is known is one more equation in the secret. */
	return plan->hidden_bits < steps ?
	       pufkey_odds_strength(&plan->odds, steps - plan->hidden_bits) : 0;
}
