/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_KMOD_ENROLL_H
#define PUFKEY_KMOD_ENROLL_H

#include "storage.h"

/*
 * Makes a proven helper file from @read, which is @policy's part of the window. It
 * gives @root, or a new root if that is NULL. The caller frees @file->data, and wipes
 * the stack.
 */
int pufkey_enroll(struct pufkey_file *file, const struct pufkey_policy *policy,
		  struct pufkey_hash *hash, const u8 *read, const u8 *root,
		  struct pufkey_fault *fault);

#endif
