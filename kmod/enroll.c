// SPDX-License-Identifier: GPL-2.0
/* Gives the core's enrollment its memory and its seed. */
#include <linux/mm.h>
#include <linux/random.h>
#include <linux/slab.h>
#include <pufkey/self_enroll.h>

#include "enroll.h"

struct work {
	struct pufkey_self_enrollment enrollment;
	struct pufkey_result result;
	u8 seed[PUFKEY_SEED_BYTES];
};

static int make(struct work *work, const struct pufkey_policy *policy, struct pufkey_hash *hash,
		const u8 *read, const u8 *root, struct pufkey_fault *fault)
{
	enum pufkey_status status = pufkey_self_enroll_init(&work->enrollment, policy);
	void *scratch;

	if (status)
		return pufkey_fail(fault, -EINVAL, PUFKEY_CAUSE_NO_POLICY, "%s",
				   pufkey_status_text(status));
	scratch = kvmalloc(work->enrollment.scratch_bytes, GFP_KERNEL);
	if (!scratch)
		return -ENOMEM;
	/* Ready or not: the secret is drawn from the read too, which is enough. */
	get_random_bytes(work->seed, sizeof(work->seed));
	status = pufkey_self_enroll(&work->enrollment, hash, read, work->seed, root, scratch,
				    &work->result);
	kvfree(scratch);	/* the core has wiped it */
	return status ? pufkey_fail_status(fault, status) : 0;
}

int pufkey_enroll(struct pufkey_file *file, const struct pufkey_policy *policy,
		  struct pufkey_hash *hash, const u8 *read, const u8 *root,
		  struct pufkey_fault *fault)
{
	struct work *work = kzalloc(sizeof(*work), GFP_KERNEL);
	int ret = work ? make(work, policy, hash, read, root, fault) : -ENOMEM;

	if (!ret) {
		file->bytes = work->enrollment.helper.file_bytes;
		file->data = kmemdup(work->enrollment.file, file->bytes, GFP_KERNEL);
		ret = file->data ? 0 : -ENOMEM;
	}
	kfree_sensitive(work);
	return ret;
}
