// SPDX-License-Identifier: GPL-2.0
#include "plan.h"

#include <math.h>

#include "lib/base/stats.h"
#include "sizing.h"

void pufkey_request_policy(struct pufkey_request *request, const struct pufkey_policy *policy)
{
	request->policy = policy;
	request->family = policy->shape.family;
	request->keep = policy->shape;
	request->noise = (double)policy->noise / PUFKEY_POLICY_NOISE_SCALE;
	request->strength = policy->strength;
}

void pufkey_plan_design(struct pufkey_plan *plan,
			const struct pufkey_design *design)
{
	plan->helper.profile = design->profile;
	plan->helper.code = design->code;
	plan->helper.list_size = design->list_size;
	plan->channel.noise = design->noise;
	plan->failure_rate = design->failure_rate;
}

bool pufkey_plan_shape(struct pufkey_plan *plan, const struct pufkey_shape *shape)
{
	struct pufkey_shape shortest = *shape;
	unsigned int most;

	return pufkey_fit_limits(pufkey_family(shape->family), shape, &shortest.helper_bytes, &most) &&
	       pufkey_helper_set_shape(&plan->helper, &shortest);
}

bool pufkey_plan_fit(struct pufkey_plan *plan, const float *mean, const float *reference,
		     const struct pufkey_request *request, double noise_to_beat)
{
	const struct pufkey_values cells = {
		pufkey_family(request->family), plan->helper.shape, mean, reference, &plan->dither,
		PUFKEY_FIT_TRIES
	};
	const size_t overhead = pufkey_helper_overhead(cells.family, request->root);
	struct pufkey_fit *fit = &plan->fit;

	if (pufkey_under_policy(request)) {
		pufkey_fit_exact(fit, &cells, request->keep.helper_bytes, plan->channel.noise,
				 PUFKEY_TARGET_FAILURE);
	} else if (request->max_bytes) {
		if (!pufkey_fit_bytes(fit, &cells,
				      request->max_bytes - pufkey_min(overhead, request->max_bytes),
				      fmax(request->noise, noise_to_beat)))
			return false;
	} else if (!pufkey_fit_noise(fit, &cells, plan->channel.noise)) {
		return false;
	}
	plan->channel.noise = fit->noise;
	plan->failure_rate = fmin(fit->bound, 1);
	return pufkey_helper_set_shape(&plan->helper, &fit->shape);
}

int pufkey_plan_refuse_length(const struct pufkey_request *request, struct pufkey_findings *findings)
{
	return pufkey_refuse(findings, "file-too-long",
			     "no helper file of %zu bytes holds the noise %s; raise {max-bytes}, or leave it out to see what this chip needs",
			     request->max_bytes, request->noise ? "asked for" : "of these reads");
}

double pufkey_plan_strength(const struct pufkey_plan *plan)
{
	const unsigned int steps = plan->helper.code.steps;

	/* Each bit that is known is one more equation in the secret. */
	if (plan->vouched_bits)
		return fmax((double)plan->vouched_bits - plan->hidden_bits, 0);
	return plan->hidden_bits < steps ?
	       pufkey_odds_strength(&plan->odds, steps - plan->hidden_bits) : 0;
}

/* The pairs of one bit lie side by side. A write may hold both cells of near pairs. */
unsigned int pufkey_bits_in_write(const struct pufkey_helper *helper, size_t bytes)
{
	const size_t cells = 8 * bytes, gap = (size_t)1 << helper->pair_shift;
	const size_t pairs = pufkey_min(cells, cells / 2 + gap / 2);

	return (unsigned int)DIV_ROUND_UP(pairs, helper->code.width / helper->code.outputs);
}
