/* SPDX-License-Identifier: GPL-2.0 */
/* Between the kernel's trusted keys and pufkey. */
#ifndef _KEYS_TRUSTED_PUFKEY_H
#define _KEYS_TRUSTED_PUFKEY_H

#include <linux/types.h>

extern struct trusted_key_ops trusted_key_pufkey_ops;

/*
 * Each returns the length of its output, which must fit in @room, or an error:
 * -ENOKEY while the device has no root, and -EBADMSG for a blob that is not this
 * device's or was altered. Sealing waits for the random number generator.
 */
ssize_t pufkey_trusted_seal(const u8 *secret, size_t bytes, u8 *blob, size_t room);
ssize_t pufkey_trusted_unseal(const u8 *blob, size_t bytes, u8 *secret, size_t room);

#endif
