// SPDX-License-Identifier: GPL-2.0
#include <pufkey/policy.h>

#include "check.h"

enum pufkey_status pufkey_policy_parse(struct pufkey_policy *policy, struct pufkey_hash *hash,
				       const u8 *file, size_t bytes)
{
	const struct pufkey_policy_file *raw = (const void *)file;
	const struct pufkey_family *family;
	enum pufkey_status status;

	memset(policy, 0, sizeof(*policy));
	if (bytes != sizeof(*raw) || memcmp(raw->magic, PUFKEY_POLICY_MAGIC, 4) != 0)
		return PUFKEY_BAD_POLICY;
	status = pufkey_check_file(hash, file, bytes, policy->digest);
	if (status)
		return status == PUFKEY_DAMAGED ? PUFKEY_BAD_POLICY : status;
	family = pufkey_family(raw->family);
	if (!family)
		return PUFKEY_BAD_POLICY;
	policy->self_enroll = raw->version == PUFKEY_POLICY_VERSION2 &&
			      family->front_end == PUFKEY_FRONT_PAIRS;
	if (raw->version != PUFKEY_POLICY_VERSION && !policy->self_enroll)
		return PUFKEY_BAD_POLICY;

	policy->shape = pufkey_helper_shape(raw->family, &raw->cells,
					    le16_to_cpu(raw->helper_bytes));
	policy->front_end = family->front_end;
	policy->offset_bytes = policy->shape.offset_bytes;
	policy->window_bytes = pufkey_shape_window(&policy->shape);
	policy->noise = le16_to_cpu(raw->noise);
	policy->strength = le16_to_cpu(raw->strength);
	policy->chips = le16_to_cpu(raw->chips);
	memcpy(policy->model_digest, raw->model_digest, sizeof(policy->model_digest));
	return policy->window_bytes ? PUFKEY_OK : PUFKEY_BAD_POLICY;
}

/* The shape of a file of format 1 is all zeros, and no policy's is. */
bool pufkey_policy_admits(const struct pufkey_policy *policy, const struct pufkey_helper *helper,
			  const struct pufkey_model *model)
{
	if (!pufkey_same_subcode(&policy->shape, &helper->shape) ||
	    policy->shape.helper_bytes != helper->shape.helper_bytes)
		return false;
	return policy->front_end != PUFKEY_FRONT_COUNTS ||
	       (model && !memcmp(model->digest, policy->model_digest, sizeof(model->digest)));
}
