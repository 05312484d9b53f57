// SPDX-License-Identifier: GPL-2.0
/* What trusted_pufkey.c, inside the kernel's trusted keys, asks of this module. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <keys/trusted_pufkey.h>
#include <linux/export.h>
#include <linux/random.h>

#include "../root.h"

static int explain(int error)
{
	if (error == -ENOKEY)
		pr_info_ratelimited("no trusted key: %s\n",
				    pufkey_root_absence() ?: "the root was away; try again");
	else if (error == -EBADMSG)
		pr_info_ratelimited("no trusted key: the blob was altered, or is another device's, another salt's or another source's\n");
	return error;
}

ssize_t pufkey_trusted_seal(const u8 *secret, size_t bytes, u8 *blob, size_t room)
{
	if (bytes > PUFKEY_MAX_KEY_BYTES || PUFKEY_BLOB_BYTES(bytes) > room)
		return -EINVAL;
	return wait_for_random_bytes() ?: explain(pufkey_root_seal_trusted(secret, bytes, blob)) ?:
	       (ssize_t)PUFKEY_BLOB_BYTES(bytes);
}
EXPORT_SYMBOL_GPL(pufkey_trusted_seal);

/* The tag covers the header, so only the length needs a look. */
ssize_t pufkey_trusted_unseal(const u8 *blob, size_t bytes, u8 *secret, size_t room)
{
	if (bytes < PUFKEY_BLOB_BYTES(PUFKEY_MIN_KEY_BYTES) || bytes > PUFKEY_BLOB_BYTES(room))
		return explain(-EBADMSG);
	bytes -= PUFKEY_BLOB_BYTES(0);
	return explain(pufkey_root_unseal_trusted(blob, bytes, secret)) ?: (ssize_t)bytes;
}
EXPORT_SYMBOL_GPL(pufkey_trusted_unseal);
