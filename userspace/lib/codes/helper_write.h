/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_HELPER_WRITE_H
#define PUFKEY_HELPER_WRITE_H

#include <pufkey/write.h>

/*
 * Lays out @helper's fields from profile to model_id, and tags them with
 * @secret. @root is the chosen root, or NULL for a generated one. Returns the
 * file's length, or 0 if it does not fit or a hash fails. It checks no limit:
 * that is the parser's job.
 */
size_t pufkey_helper_write(const struct pufkey_helper *helper,
			   struct pufkey_hash *hash, const u8 *secret,
			   const u8 *root, u8 file[PUFKEY_HELPER_MAX_BYTES]);

#endif
