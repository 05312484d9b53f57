// SPDX-License-Identifier: GPL-2.0
#include "format2.h"

#include <math.h>

#include "format_common.h"
#include "self_file.h"

/* A board that a policy's code suits this badly is warned of, or is of another kind. */
#define POLICY_WARNING_RATE	1e-8
#define POLICY_REFUSAL_RATE	1e-5
/* Deep stripes leave a code less to work with, but they are quiet too: this share of the noise. */
#define QUIET_SHARE		0.4

int pufkey_format2_start(struct pufkey_plan *plan, struct pufkey_findings *findings)
{
	return pufkey_draw_dither(&plan->dither, sizeof(plan->dither), findings);
}

double pufkey_format2_bound(const struct pufkey_enrollment *enrollment, double noise)
{
	const struct pufkey_helper *helper = &enrollment->helper;

	return fmin(pufkey_sums_bound(pufkey_family(helper->shape.family), &helper->code,
				      &enrollment->plan.fit.sums, noise, NULL), 1);
}

double pufkey_format2_distance(const struct pufkey_enrollment *enrollment, double noise)
{
	const struct pufkey_helper *helper = &enrollment->plan.helper;

	return pufkey_sums_distance(pufkey_family(helper->shape.family), &helper->code,
				    &enrollment->plan.fit.sums, noise);
}

/* The module calculates no bound when it enrolls, and the tool must not refuse more than it. */
static bool is_of_another_kind(const struct pufkey_enrollment *enrollment,
			       const struct pufkey_request *request)
{
	if (enrollment->plan.failure_rate <= POLICY_REFUSAL_RATE ||
	    (request->policy && request->policy->self_enroll))
		return false;
	return request->model ||
	       pufkey_format2_bound(enrollment, QUIET_SHARE * request->noise) > POLICY_REFUSAL_RATE;
}

/* Cells that were chosen beforehand cannot be made to fit this chip. */
static int judge_kept(const struct pufkey_enrollment *enrollment,
		      const struct pufkey_request *request, struct pufkey_findings *findings)
{
	const struct pufkey_plan *plan = &enrollment->plan;
	const double strength = floor(pufkey_plan_strength(plan));

	if (!pufkey_same_subcode(&plan->helper.shape, &request->keep))
		return 0;
	if (is_of_another_kind(enrollment, request))
		return pufkey_refuse(findings, "outside-policy",
				     "the policy's code is too weak for this board: its failure bound is %.2g; check that the policy is for this design and window",
				     plan->failure_rate);
	if (plan->failure_rate > POLICY_WARNING_RATE)
		pufkey_warn(findings, "low-margin",
			    "the policy's code gives this board a failure bound of only %.2g; make the next policy from more boards, or for more {noise}",
			    plan->failure_rate);
	if (strength < request->strength)
		pufkey_warn(findings, "low-strength",
			    "from these reads the estimated strength is %.0f bits, short of %u, and the code cannot change",
			    strength, request->strength);
	return 0;
}

int pufkey_format2_file(struct pufkey_enrollment *enrollment, const struct pufkey_request *request,
			struct pufkey_hash *hash, struct pufkey_findings *findings)
{
	int status;

	enrollment->distortion_bits = enrollment->plan.fit.changed;
	enrollment->strength = pufkey_plan_strength(&enrollment->plan);
	if (request->policy && request->policy->self_enroll)
		status = pufkey_self_file(enrollment, request->policy,
					  pufkey_chip_cells(&enrollment->memory, 0), request->root,
					  findings);
	else
		status = pufkey_write_file(enrollment, request->root, pufkey_format2_distance, hash,
					   findings);
	return status ?: judge_kept(enrollment, request, findings);
}
