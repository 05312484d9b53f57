/* SPDX-License-Identifier: GPL-2.0 */
/* The seed: the plain file system image with which every device's root starts. */
#ifndef PUFKEY_DISK_SEED_H
#define PUFKEY_DISK_SEED_H

#include <libcryptsetup.h>
#include <openssl/sha.h>

#include "block.h"

struct seed {
	const char *name;	/* of its device, for locate_beside() */
	u64 bytes;
	u8 digest[SHA256_DIGEST_LENGTH];
};

/* Succeeds if @from starts with the seed. */
int seed_check(const struct seed *seed, const struct block *from, struct pufkey_error *error);

/* Succeeds only if the storage then holds, encrypted, data with the seed's digest. */
int seed_copy(const struct seed *seed, const struct block *from, struct crypt_device *volume,
	      const u8 volume_key[DISK_CIPHER_KEY_BYTES], struct pufkey_error *error);

#endif
