// SPDX-License-Identifier: GPL-2.0
#include "describe.h"

#include <math.h>
#include <stdio.h>

double pufkey_design_noise(const struct pufkey_helper *helper)
{
	const double floor = helper->noise_floor, limit = helper->noise_limit;

	/* The weakest counts are both the first to be changed and the first to flip. */
	if (helper->shape.family && helper->front_end == PUFKEY_FRONT_COUNTS)
		return -1;
	return fmax(limit - floor, 0) / (PUFKEY_NOISE_SCALE - 2 * floor);
}

static void describe_code(struct libpufkey_report *to, const struct pufkey_helper *helper)
{
	static const char *const front_ends[] = {
		[PUFKEY_FRONT_PAIRS] = "pairs",
		[PUFKEY_FRONT_CELLS] = "cells",
		[PUFKEY_FRONT_COUNTS] = "counts",
	};
	const struct pufkey_code *code = &helper->code;
	struct libpufkey_report *generators;

	pufkey_put_integer(to, "format_version", helper->version);
	pufkey_put_text(to, "profile", pufkey_profile_name(helper->profile));
	pufkey_put_text(to, "front_end", front_ends[helper->front_end]);
	pufkey_put_integer(to, "pair_distance_bits",
			   helper->front_end == PUFKEY_FRONT_PAIRS ? 1U << helper->pair_shift : 0);
	pufkey_put_integer(to, "offset_bytes", helper->offset_bytes);
	pufkey_put_integer(to, "window_bytes", helper->window_bytes);
	pufkey_put_integer(to, "puf_bits", pufkey_helper_puf_bits(helper));
	pufkey_put_integer(to, "secret_bits", code->steps);
	pufkey_put_integer(to, "helper_bits", pufkey_code_helper_bits(code));
	pufkey_put_integer(to, "memory", code->memory);
	generators = pufkey_put(to, "generators", LIBPUFKEY_LIST);
	for (unsigned int i = 0; i < code->outputs; i++) {
		char octal[8];

		snprintf(octal, sizeof(octal), "%o", code->generators[i]);
		pufkey_put_text(generators, NULL, octal);
	}
	pufkey_put_integer(to, "list_size", helper->list_size);
}

bool pufkey_describe_policy(struct libpufkey_report *to, const struct pufkey_policy *policy)
{
	struct pufkey_helper *helper = pufkey_alloc(1, sizeof(*helper));
	const size_t bytes = pufkey_helper_overhead(pufkey_family(policy->shape.family), false) +
			     policy->shape.helper_bytes;
	const bool valid = pufkey_helper_set_shape(helper, &policy->shape) &&
			   bytes >= PUFKEY_HELPER_MIN_BYTES && policy->noise &&
			   policy->noise < PUFKEY_POLICY_NOISE_SCALE / 2 &&
			   policy->strength >= PUFKEY_LEAST_STRENGTH;

	if (valid) {
		describe_code(to, helper);
		pufkey_put_integer(to, "policy_version",
				   policy->self_enroll ? PUFKEY_POLICY_VERSION2 : PUFKEY_POLICY_VERSION);
		pufkey_put_boolean(to, "self_enroll", policy->self_enroll);
		pufkey_put_integer(to, "helper_file_bytes", bytes);
		pufkey_put_real(to, "design_noise", (double)policy->noise / PUFKEY_POLICY_NOISE_SCALE);
		pufkey_put_integer(to, "strength_bits", policy->strength);
		pufkey_put_integer(to, "chips", policy->chips);
		pufkey_put_hex(to, "model_digest",
			       policy->front_end == PUFKEY_FRONT_COUNTS ? policy->model_digest : NULL,
			       PUFKEY_DIGEST_BYTES);
		pufkey_put_hex(to, "digest", policy->digest, PUFKEY_DIGEST_BYTES);
	}
	pufkey_free(helper);
	return valid;
}

void pufkey_describe_helper(struct libpufkey_report *to, const struct pufkey_helper *helper)
{
	describe_code(to, helper);
	pufkey_put_real(to, "distortion", (double)helper->noise_floor / PUFKEY_NOISE_SCALE);
	pufkey_put_share(to, "design_noise", pufkey_design_noise(helper));
	pufkey_put_boolean(to, "chosen_root", helper->padded_root);
	pufkey_put_hex(to, "model_id", helper->model_id, PUFKEY_MODEL_ID_BYTES);
	pufkey_put_integer(to, "file_bytes", helper->file_bytes);
}

void pufkey_describe_model(struct libpufkey_report *to, const struct pufkey_model *model,
			   size_t file_bytes)
{
	pufkey_put_integer(to, "chips", model->chips);
	pufkey_put_integer(to, "oscillators", model->oscillators);
	pufkey_put_integer(to, "usable_coefficients", model->entries);
	pufkey_put_integer(to, "file_bytes", file_bytes);
	pufkey_put_hex(to, "model_id", model->digest, PUFKEY_MODEL_ID_BYTES);
	pufkey_put_hex(to, "digest", model->digest, PUFKEY_DIGEST_BYTES);
}

static const char *strength_method(const struct pufkey_plan *plan)
{
	if (plan->vouched_bits)
		return "the policy's, from the boards that it was made from";
	return plan->helper.model_id ? "Renyi bound on the error of the fleet's mean" :
				       "Renyi bound on a cross-validated predictor's odds";
}

void pufkey_describe_enrollment(struct libpufkey_report *to,
				const struct pufkey_enrollment *enrollment)
{
	const struct pufkey_plan *plan = &enrollment->plan;
	const size_t reads = pufkey_enrollment_chip(enrollment)->count;

	pufkey_describe_helper(to, &enrollment->helper);
	pufkey_put_address(to, "phys", enrollment->address, 0);
	pufkey_put_real(to, "design_noise", plan->channel.noise);
	pufkey_put_integer(to, "distortion_bits", enrollment->distortion_bits);
	pufkey_put_real(to, "failure_rate", plan->failure_rate);
	pufkey_put_share(to, "measured_noise", plan->measured_noise);
	if (enrollment->margin_percent < 0)
		pufkey_put(to, "margin_percent", LIBPUFKEY_NONE);
	else
		pufkey_put_integer(to, "margin_percent", (u64)enrollment->margin_percent);
	pufkey_put_integer(to, "strength_bits", (u64)enrollment->strength);
	pufkey_put_boolean(to, "strength_confirmed", reads > 1);
	pufkey_put_text(to, "strength_method", strength_method(plan));
	pufkey_put_real(to, "guess_rate", pufkey_odds_rate(&plan->odds));
	pufkey_put_share(to, "entropy_loss_bits", pufkey_odds_loss(&plan->odds));
	pufkey_put_integer(to, "reads_used", reads);
}
