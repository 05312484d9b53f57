/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turning a device that is marked as blank into a sealed volume: begin, map, fill
 * the data through @mapping, and commit.
 *
 * The header is built in memory. The device's first block, which has the mark, is
 * the last to be written. Until then a power cut loses nothing, and the next boot
 * starts afresh with new keys. If that one write is torn, the mark is gone and
 * LUKS2's second header stands in.
 */
#ifndef PUFKEY_DISK_NEW_VOLUME_H
#define PUFKEY_DISK_NEW_VOLUME_H

#include "header.h"
#include "receipt.h"
#include "seal.h"

#define NEW_VOLUME_MAPPING "pufkey-first-boot"

struct volume_plan {
	const char *name;	/* which the seal covers; NULL for a root */
	const u8 *seed_digest;	/* of a root, which records it */
	EVP_PKEY *maker;	/* NULL for no recovery key */
	u32 sector_bytes;
	u32 flags;		/* for mapping it */
};

/* Take it from pufkey_alloc(), as it holds keys. Call new_volume_end() after a failure too. */
struct new_volume {
	const struct block *device;
	struct volume_plan plan;
	struct header header;
	struct volume_keys keys;
	struct recovery recovery;
	struct receipt receipt;
	char mapping[64];	/* the path of the plain data, while that is mapped */
};

/*
 * Writes nothing. The module must have its keys from one of @helpers, and the kernel
 * its random numbers. @device must stay open until the end.
 */
int new_volume_begin(struct new_volume *new, const struct block *device, struct helper_set *helpers,
		     const struct volume_plan *plan, struct pufkey_error *error);

int new_volume_map(struct new_volume *new, struct pufkey_error *error);

/* Unmaps it, prints the receipt, and writes the header. Its seal vouches for the data. */
int new_volume_commit(struct new_volume *new, struct pufkey_error *error);

void new_volume_end(struct new_volume *new);

#endif
