/* SPDX-License-Identifier: GPL-2.0 */
/* A device that enrolls itself, with the core alone. */
#ifndef PUFKEY_CORE_SELF_H
#define PUFKEY_CORE_SELF_H

#include <pufkey/self_enroll.h>

struct self_device {
	struct pufkey_hash *hash;
	struct pufkey_policy policy;
	struct pufkey_self_enrollment enrollment;
	void *scratch;
	u8 seed[PUFKEY_SEED_BYTES];	/* zeros, unless a test sets it */
};

/* A policy file of version 2, for a @noise in 1 / PUFKEY_POLICY_NOISE_SCALE. */
struct pufkey_policy_file self_policy(const struct pufkey_shape *shape, unsigned int noise);

/* NULL if no device can enroll itself under the policy in @file. */
struct self_device *self_new(const void *file, size_t bytes);
struct self_device *self_new_for(const struct pufkey_shape *shape, unsigned int noise);
void self_free(struct self_device *device);

/* @read is the whole window. The device keeps the latest file, and boots with that. */
enum pufkey_status self_enroll(struct self_device *device, const u8 *read, const u8 *root,
			       struct pufkey_result *result);
enum pufkey_status self_boot(struct self_device *device, const u8 *read,
			     struct pufkey_result *result);

#endif
