// SPDX-License-Identifier: GPL-2.0
/*
 * The parser of policies, and the codes that their shapes give. With FORMAT=enroll, a
 * chip also enrolls under each policy that allows it, which is slow.
 */
#include <pufkey/self_enroll.h>

#include "fuzz.h"
#include "lib/base/stats.h"

/* A policy may be too weak for any chip, but a file that comes out must keep to it. */
static void enroll(struct pufkey_self_enrollment *enrollment, struct pufkey_hash *hash)
{
	const struct pufkey_policy *policy = enrollment->policy;
	void *scratch = pufkey_alloc(enrollment->scratch_bytes, 1);
	u8 *window = pufkey_alloc(policy->window_bytes, 1);
	struct pufkey_result result;
	enum pufkey_status status;

	for (size_t i = 0; i < policy->window_bytes; i++)
		window[i] = (u8)pufkey_mix(i + 1);
	status = pufkey_self_enroll(enrollment, hash, window, policy->digest,
				    policy->noise % 2 ? policy->model_digest : NULL, scratch, &result);
	require(status == PUFKEY_OK || status == PUFKEY_MISMATCH);
	require(status || pufkey_policy_admits(policy, &enrollment->helper, NULL));
	require(!result.confirmed);
	pufkey_free(window);
	pufkey_free(scratch);
}

static void try_self_enrollment(const struct pufkey_policy *policy, struct pufkey_hash *hash)
{
	static struct pufkey_self_enrollment enrollment;
	const enum pufkey_status status = pufkey_self_enroll_init(&enrollment, policy);
	const char *format = getenv("FORMAT");

	require((status == PUFKEY_NO_SELF_ENROLL) == !policy->self_enroll);
	require(!policy->self_enroll || policy->front_end == PUFKEY_FRONT_PAIRS);
	if (!status && format && !strcmp(format, "enroll"))
		enroll(&enrollment, hash);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	static struct pufkey_helper helper;
	struct pufkey_hash *hash = pufkey_hash_new();
	u8 *file = copy_of(data, bytes);
	struct pufkey_policy policy;

	require(hash);
	mend_check(hash, file, bytes);
	if (pufkey_policy_parse(&policy, hash, file, bytes) == PUFKEY_OK) {
		require(policy.window_bytes && policy.window_bytes <= PUFKEY_MAX_WINDOW_BYTES);
		require(policy.offset_bytes <= PUFKEY_MAX_OFFSET_BYTES);
		if (pufkey_helper_set_shape(&helper, &policy.shape)) {
			require(helper.window_bytes == policy.window_bytes);
			require(pufkey_policy_admits(&policy, &helper, NULL) ==
				(policy.front_end == PUFKEY_FRONT_PAIRS));
		}
		try_self_enrollment(&policy, hash);
	}
	pufkey_free(file);
	pufkey_hash_free(hash);
	return 0;
}
