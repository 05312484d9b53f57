/* SPDX-License-Identifier: GPL-2.0 */
/* The writer of helper files of format 2. It checks no limit: that is the parser's job. */
#ifndef PUFKEY_WRITE_H
#define PUFKEY_WRITE_H

#include <pufkey/helper.h>

struct pufkey_helper_cells pufkey_shape_cells(const struct pufkey_shape *shape);

/*
 * Lays out @helper's shape, noise bytes, W and model ID, and tags them with @secret.
 * @root is the chosen root, or NULL for a generated one. @file needs room for W and
 * pufkey_helper_overhead(). Returns the file's length, or 0 if a hash fails.
 */
size_t pufkey_helper_write2(const struct pufkey_helper *helper, struct pufkey_hash *hash,
			    const u8 *secret, const u8 *root, u8 *file);

/*
 * The last step in either format. @file has its first @used bytes, and this adds its
 * length, any @root under its pad, and the trailer. Returns as above.
 */
size_t pufkey_helper_finish(const struct pufkey_helper *helper, struct pufkey_hash *hash,
			    const u8 *secret, const u8 *root, u8 *file, size_t used);

#endif
