/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From one read of memory to a proven helper file, under a policy of version 2.
 * Documentation/self-enrollment.rst has the method and the argument.
 */
#ifndef PUFKEY_SELF_ENROLL_H
#define PUFKEY_SELF_ENROLL_H

#include <pufkey/policy.h>
#include <pufkey/reconstruct.h>

#define PUFKEY_SEED_BYTES		32
/* No file of format 2 is longer. */
#define PUFKEY_HELPER2_MAX_BYTES						\
	(sizeof(struct pufkey_helper_header2) + PUFKEY_MAX_HELPER2_BITS / 8 +	\
	 PUFKEY_ROOT_BYTES + sizeof(struct pufkey_helper_trailer2))

/* All of it is public. It has over 5 KiB: keep it off the kernel's stack. */
struct pufkey_self_enrollment {
	const struct pufkey_policy *policy;
	size_t scratch_bytes;
	/* For a tool that bounds the file's failure rate: NULL, or room for each step's agreement. */
	s32 (*agreement)[PUFKEY_MAX_OUTPUTS];
	/* After success, the new file is parsed here, and has helper.file_bytes. */
	struct pufkey_helper helper;
	u8 file[PUFKEY_HELPER2_MAX_BYTES];
};

/*
 * Sets @enrollment->scratch_bytes. @policy must outlive @enrollment. Returns
 * PUFKEY_OK, or why no device can enroll itself under @policy.
 */
enum pufkey_status pufkey_self_enroll_init(struct pufkey_self_enrollment *enrollment,
					   const struct pufkey_policy *policy);

/**
 * pufkey_self_enroll() - check a read, make its helper file and prove it, in constant time
 * @enrollment: from pufkey_self_enroll_init()
 * @hash: a hash context; free it afterwards, to wipe it
 * @window: the part in use: policy->window_bytes from policy->offset_bytes on
 * @seed: whatever random bytes are at hand; they may be worthless
 * @root: PUFKEY_ROOT_BYTES to keep, before any salt, or NULL for a new root
 * @scratch: @enrollment->scratch_bytes of memory as from malloc(), left wiped
 * @result: what the new file gives for @window; all zeros on failure. It must
 *          not hold @root.
 *
 * To renew a file, pass the root of a result that has renewal_due set, and the
 * read that gave it.
 *
 * Context: may sleep.
 * Return: PUFKEY_OK, or why there is no file.
 */
enum pufkey_status pufkey_self_enroll(struct pufkey_self_enrollment *enrollment,
				      struct pufkey_hash *hash, const u8 *window,
				      const u8 seed[PUFKEY_SEED_BYTES], const u8 *root,
				      void *scratch, struct pufkey_result *result);

#endif
