// SPDX-License-Identifier: GPL-2.0
/*
 * The policy has judged the design, from far more evidence than one board gives. And a
 * refusal here is for good. So this asks only whether the cells were overwritten.
 */
#include "plan_policy.h"

#include <pufkey/window.h>

#include "lib/assess/diagnose.h"
#include "lib/assess/faults.h"
#include "lib/assess/survey.h"
#include "pair_values.h"

static int judge_window(const struct pufkey_chip *chip, const struct pufkey_shape *shape,
			struct pufkey_findings *findings)
{
	const enum pufkey_window_state state = pufkey_window_judge(shape, pufkey_chip_cells(chip, 0));
	const struct pufkey_range_name cells = pufkey_chip_name(chip, pufkey_chip_whole(chip));

	if (state == PUFKEY_WINDOW_SOUND)
		return 0;
	if (state == PUFKEY_WINDOW_PATTERNED)
		return pufkey_refuse(findings, "predictable",
				     "at %s, some pairs of cells give others away: software wrote them, or this board has a pattern of its own; if the pattern comes back after a power cycle, make the policy again with this board among the others",
				     cells.text);
	/* The survey can often say what was written. */
	if (pufkey_chip_count(chip, PUFKEY_HEALTHY) < chip->blocks)
		return pufkey_faults_refuse(chip, findings);
	return pufkey_refuse(findings, "overwritten",
			     "%s hold data or code that software wrote; read them straight after a power cycle, and keep the boot ROM and the bootloader out of them",
			     cells.text);
}

/* Several reads, or those of other boards, also expose stored data that looks random. */
static unsigned int known_bits(const struct pufkey_chip *chip, const struct pufkey_helper *helper)
{
	size_t bytes = 0;

	for (size_t block = 0; block < chip->blocks; block++)
		bytes += pufkey_faults_stored(chip, block) ? PUFKEY_BLOCK_BYTES : 0;
	return pufkey_bits_in_write(helper, bytes);
}

int pufkey_plan_policy(struct pufkey_plan *plan, struct pufkey_chip *chip,
		       const struct pufkey_request *request, struct pufkey_findings *findings)
{
	const struct pufkey_policy *policy = request->policy;

	if (request->others.count) {
		chip->others = request->others;
		pufkey_chip_survey(chip);
	}
	if (judge_window(chip, &policy->shape, findings))
		return -1;
	pufkey_plan_shape(plan, &policy->shape);
	plan->measured_noise = pufkey_chip_noise(chip, pufkey_chip_whole(chip));
	plan->channel.noise = request->noise;
	plan->vouched_bits = policy->strength;
	pufkey_odds_for_strength(&plan->odds, policy->shape.puf_bits / 2, policy->shape.secret_bits,
				 policy->strength);
	plan->hidden_bits = known_bits(chip, &plan->helper);
	plan->exposed_bits = plan->hidden_bits;
	if (pufkey_plan_strength(plan) < request->keep_strength)
		return pufkey_faults_refuse(chip, findings);
	if (plan->hidden_bits)
		pufkey_faults_report(chip, findings);
	if (!policy->self_enroll && !pufkey_fit_pairs(plan, chip, request, 0))
		return pufkey_refuse(findings, "outside-policy", "%s",
				     pufkey_status_text(PUFKEY_BAD_POLICY));
	return 0;
}
