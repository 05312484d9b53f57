/* SPDX-License-Identifier: GPL-2.0 */
/* The seed: the plain file system image with which a new volume starts. */
#ifndef PUFKEY_DISK_SEED_H
#define PUFKEY_DISK_SEED_H

#include <openssl/sha.h>

#include "block.h"

struct seed {
	const char *name;	/* of its device, for locate_beside() */
	u64 bytes;
	u8 digest[SHA256_DIGEST_LENGTH];
};

/* Succeeds if @from starts with the seed. */
int seed_check(const struct seed *seed, const struct block *from, struct pufkey_error *error);

/* Sets the digest from what @from starts with. */
int seed_measure(struct seed *seed, const struct block *from, struct pufkey_error *error);

/* Check the copy afterwards, since hostile storage could change the seed between two reads. */
int seed_copy(const struct seed *seed, const struct block *from, const struct block *to,
	      struct pufkey_error *error);
int seed_check_copy(const struct seed *seed, const struct block *to, struct pufkey_error *error);

#endif
