/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Storing a renewed helper file. It goes only beside files of the same root: a
 * partition or a token that holds the file in use, or a token whose key slot the
 * device's key opens. Nothing else is written.
 */
#ifndef PUFKEY_DISK_RENEW_H
#define PUFKEY_DISK_RENEW_H

#include <libcryptsetup.h>

#include "disk.h"

struct renewal {
	struct helper_file in_use, renewed;
	const u8 *key;		/* the disk key, or NULL */
};

/* @path is a partition or a volume. One of another root is passed over, with a note. */
int renew_place(const char *path, const struct renewal *renewal, struct pufkey_error *error);

/* The same with what the module offers, if anything. */
int renew_offered(const char *path, struct pufkey_error *error);

/* And for a volume that is loaded. See token_write.h about a failure. */
int renew_volume(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES],
		 struct pufkey_error *error);

#endif
