// SPDX-License-Identifier: GPL-2.0
#include "self_file.h"

#include <math.h>
#include <sys/random.h>

#include <pufkey/front_sram.h>
#include <pufkey/self_enroll.h>

struct work {
	struct pufkey_self_enrollment core;
	struct pufkey_result result;
	u8 seed[PUFKEY_SEED_BYTES];
	s32 agreement[PUFKEY_MAX_STEPS][PUFKEY_MAX_OUTPUTS];
	s8 bits[PUFKEY_MAX_LAYERS * PUFKEY_MAX_PUF_BITS];
};

static enum pufkey_status make_file(struct pufkey_enrollment *enrollment, struct work *work,
				    struct pufkey_hash *hash, const u8 *window, const u8 *root)
{
	const struct pufkey_helper *helper = &work->core.helper;
	void *scratch = pufkey_alloc(work->core.scratch_bytes, 1);
	enum pufkey_status status;

	/* S also comes from the read, so a generator that is not ready yet is no loss. */
	if (getrandom(work->seed, sizeof(work->seed), GRND_NONBLOCK) < 0)
		memset(work->seed, 0, sizeof(work->seed));
	work->core.agreement = work->agreement;
	status = pufkey_self_enroll(&work->core, hash, window, work->seed, root, scratch, &work->result);
	pufkey_free(scratch);
	if (status)
		return status;
	memcpy(enrollment->file, work->core.file, helper->file_bytes);
	return pufkey_helper_parse(&enrollment->helper, hash, enrollment->file, helper->file_bytes);
}

static void describe_fit(struct pufkey_fit *fit, struct work *work, const u8 *window)
{
	const struct pufkey_helper *helper = &work->core.helper;
	int lacking = 0;

	fit->shape = helper->shape;
	fit->code = helper->code;
	pufkey_sram_bits(helper, window, work->bits);
	for (unsigned int i = 0; i < fit->shape.puf_bits; i++)
		lacking += work->bits[i] != 0;
	for (unsigned int t = 0; t < fit->code.steps; t++) {
		for (unsigned int i = 0; i < fit->code.outputs; i++) {
			fit->sums.of[t][i] = (float)work->agreement[t][i];
			lacking -= work->agreement[t][i];
		}
	}
	fit->changed = (unsigned int)lacking / 2;
	fit->noise = (double)work->core.policy->noise / PUFKEY_POLICY_NOISE_SCALE;
	fit->bound = pufkey_sums_bound(pufkey_family(fit->shape.family), &fit->code, &fit->sums,
				       fit->noise, NULL);
}

int pufkey_self_file(struct pufkey_enrollment *enrollment, const struct pufkey_policy *policy,
		     const u8 *window, const u8 *root, struct pufkey_findings *findings)
{
	struct work *work = pufkey_alloc(1, sizeof(*work));
	struct pufkey_plan *plan = &enrollment->plan;
	struct pufkey_hash *hash = pufkey_hash_new();
	enum pufkey_status status = hash ? pufkey_self_enroll_init(&work->core, policy) :
					   PUFKEY_CRYPTO_FAILED;

	if (!status)
		status = make_file(enrollment, work, hash, window, root);
	if (!status) {
		describe_fit(&plan->fit, work, window);
		pufkey_helper_set_shape(&plan->helper, &policy->shape);
		plan->channel.noise = plan->fit.noise;
		plan->failure_rate = fmin(plan->fit.bound, 1);
		enrollment->distortion_bits = plan->fit.changed;
	}
	pufkey_hash_free(hash);
	pufkey_free(work);
	if (status)
		return pufkey_refuse(findings, status == PUFKEY_OVERWRITTEN ? "overwritten" : "unproven",
				     "cannot enroll under this policy: %s", pufkey_status_text(status));
	return 0;
}
