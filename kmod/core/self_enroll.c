// SPDX-License-Identifier: GPL-2.0
/*
 * The steps from a read to a helper file; make_file() lists them. No branch, address
 * or loop count depends on the read, but for the verdict on the window.
 */
#include <pufkey/confirm.h>
#include <pufkey/ct.h>
#include <pufkey/derive.h>
#include <pufkey/front_sram.h>
#include <pufkey/self_enroll.h>
#include <pufkey/soft.h>
#include <pufkey/window.h>
#include <pufkey/write.h>

#define SECRET_LABEL "pufkey v2 secret"

/* The scratch, until the decoder takes it over for the proof. */
struct work {
	u8 info[sizeof(SECRET_LABEL) - 1 + PUFKEY_ROOT_BYTES];
	u8 secret[PUFKEY_MAX_SECRET_BYTES];
	u8 helper_bits[PUFKEY_MAX_HELPER2_BITS / 8];
	struct pufkey_marks marks;
	struct pufkey_stepwise word;
	s8 bits[];
};

static size_t work_bytes(const struct pufkey_policy *policy)
{
	return sizeof(struct work) + policy->shape.puf_bits;
}

static bool set_shape(struct pufkey_self_enrollment *enrollment)
{
	memset(&enrollment->helper, 0, sizeof(enrollment->helper));
	return pufkey_helper_set_shape(&enrollment->helper, &enrollment->policy->shape);
}

enum pufkey_status pufkey_self_enroll_init(struct pufkey_self_enrollment *enrollment,
					   const struct pufkey_policy *policy)
{
	size_t proof_bytes;

	memset(enrollment, 0, sizeof(*enrollment));
	enrollment->policy = policy;
	if (!policy->self_enroll)
		return PUFKEY_NO_SELF_ENROLL;
	if (!set_shape(enrollment) || !pufkey_confirmable(&enrollment->helper) ||
	    !policy->noise || policy->noise >= PUFKEY_POLICY_NOISE_SCALE / 2)
		return PUFKEY_BAD_POLICY;
	proof_bytes = pufkey_reconstruct_bytes(&enrollment->helper);
	enrollment->scratch_bytes = proof_bytes > work_bytes(policy) ? proof_bytes :
								       work_bytes(policy);
	return PUFKEY_OK;
}

/* With a worthless seed, two roots for one read would otherwise lie under the same pad. */
static int draw_secret(struct work *work, const struct pufkey_helper *helper,
		       struct pufkey_hash *hash, const u8 *window, const u8 *seed, const u8 *root)
{
	const size_t label_bytes = sizeof(SECRET_LABEL) - 1;

	memcpy(work->info, SECRET_LABEL, label_bytes);
	if (root)
		memcpy(work->info + label_bytes, root, PUFKEY_ROOT_BYTES);
	return pufkey_hkdf(hash, seed, PUFKEY_SEED_BYTES, window, helper->window_bytes, work->info,
			   root ? sizeof(work->info) : label_bytes, work->secret,
			   helper->code.steps / 8);
}

/* A noise of p takes a share 2p of the agreement, and the rest is half wrong bits. */
static void scale_margin(struct pufkey_helper *helper, const struct pufkey_stepwise *word,
			 unsigned int noise)
{
	const u32 kept = ((PUFKEY_POLICY_NOISE_SCALE - 2 * noise) << 16) / PUFKEY_POLICY_NOISE_SCALE;
	const u32 most = PUFKEY_SOFT_MAX + 128;
	u32 agreement = 0;

	for (unsigned int t = 0; t < helper->code.steps; t++)
		for (unsigned int i = 0; i < PUFKEY_MAX_OUTPUTS; i++)
			agreement += ct_min((u32)(word->agreement[t][i] + 128), most) - 128;
	helper->noise_floor = ct_min(pufkey_noise_of(helper, (s32)agreement), 255);
	helper->noise_limit = ct_min(pufkey_noise_of(helper, (s32)(agreement * kept >> 16)), 255);
}

static enum pufkey_status make_file(struct pufkey_self_enrollment *enrollment,
				    struct pufkey_hash *hash, const u8 *window, const u8 *seed,
				    const u8 *root, struct work *work)
{
	struct pufkey_helper *helper = &enrollment->helper;
	size_t bytes;

	if (!set_shape(enrollment))
		return PUFKEY_BAD_POLICY;
	if (!pufkey_window_is_sound(&helper->shape, window))
		return PUFKEY_OVERWRITTEN;
	if (draw_secret(work, helper, hash, window, seed, root))
		return PUFKEY_CRYPTO_FAILED;
	pufkey_sram_bits(helper, window, work->bits);
	pufkey_marks_of(&work->marks, helper, window);
	pufkey_stepwise_quantize(&helper->code, work->bits, work->secret, &work->marks,
				 &work->word, work->helper_bits);
	scale_margin(helper, &work->word, enrollment->policy->noise);
	if (enrollment->agreement)
		memcpy(enrollment->agreement, work->word.agreement,
		       helper->code.steps * sizeof(*enrollment->agreement));

	helper->helper_bits = work->helper_bits;
	bytes = pufkey_helper_write2(helper, hash, work->secret, root, enrollment->file);
	if (!bytes)
		return PUFKEY_CRYPTO_FAILED;
	ct_declassify_bytes(enrollment->file, bytes);
	return pufkey_helper_parse(helper, hash, enrollment->file, bytes);
}

/* Runs the path that every boot will run. */
static enum pufkey_status prove(const struct pufkey_helper *helper, struct pufkey_hash *hash,
				const u8 *window, const u8 *root, void *scratch,
				struct pufkey_result *result)
{
	const enum pufkey_status status =
		pufkey_reconstruct(helper, NULL, hash, window, scratch, result);

	if (!status && root && !ct_declassify(ct_bytes_equal(root, result->root, PUFKEY_ROOT_BYTES)))
		return PUFKEY_CRYPTO_FAILED;
	return status;
}

enum pufkey_status pufkey_self_enroll(struct pufkey_self_enrollment *enrollment,
				      struct pufkey_hash *hash, const u8 *window,
				      const u8 seed[PUFKEY_SEED_BYTES], const u8 *root,
				      void *scratch, struct pufkey_result *result)
{
	enum pufkey_status status;

	memset(scratch, 0, sizeof(struct work));
	status = make_file(enrollment, hash, window, seed, root, scratch);
	memzero_explicit(scratch, work_bytes(enrollment->policy));
	if (!status)
		status = prove(&enrollment->helper, hash, window, root, scratch, result);
	if (status) {
		memzero_explicit(result, sizeof(*result));
		memzero_explicit(&enrollment->helper, sizeof(enrollment->helper));
		memzero_explicit(enrollment->file, sizeof(enrollment->file));
	}
	return status;
}
