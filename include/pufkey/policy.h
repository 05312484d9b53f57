/* SPDX-License-Identifier: GPL-2.0 */
/* Policies, which pin for a whole fleet all of a helper file that is not one chip's. */
#ifndef PUFKEY_POLICY_H
#define PUFKEY_POLICY_H

#include <pufkey/helper.h>
#include <pufkey/model.h>
#include <uapi/pufkey_policy.h>

struct pufkey_policy {
	struct pufkey_shape shape;
	enum pufkey_front_end front_end;	/* counts need the model */
	size_t offset_bytes, window_bytes;	/* of the part in use */
	unsigned int noise;			/* in 1 / PUFKEY_POLICY_NOISE_SCALE */
	unsigned int strength, chips;
	bool self_enroll;			/* version 2: see pufkey_self_enroll() */
	u8 model_digest[PUFKEY_DIGEST_BYTES];
	u8 digest[PUFKEY_DIGEST_BYTES];		/* SHA-256 of the file */
};

/* @policy keeps no pointer to @file. */
enum pufkey_status pufkey_policy_parse(struct pufkey_policy *policy, struct pufkey_hash *hash,
				       const u8 *file, size_t bytes);

/* @model may be NULL, and counts only where the policy names one. */
bool pufkey_policy_admits(const struct pufkey_policy *policy, const struct pufkey_helper *helper,
			  const struct pufkey_model *model);

#endif
