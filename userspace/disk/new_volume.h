/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turning a device that is marked as blank into a sealed volume: begin, fill the
 * data through @header.volume with @keys.volume, and commit.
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

/* Take it from pufkey_alloc(), as it holds keys. Call new_volume_end() after a failure too. */
struct new_volume {
	const struct block *device;
	struct header header;
	struct volume_keys keys;
	struct recovery recovery;
	struct receipt receipt;
};

/*
 * Whether the storage now shows the mark. Not if it cannot be read, and no damage
 * to a volume can look like the mark.
 */
bool new_volume_is_due(const struct block *device);

/*
 * Writes nothing. The module must have its keys from @helper, and the kernel its
 * random numbers. @device must stay open until the end.
 */
int new_volume_begin(struct new_volume *new, const struct block *device,
		     const struct helper_file *helper, EVP_PKEY *maker, struct pufkey_error *error);

/* Prints the receipt, and writes the header. Its seal vouches for the data. */
int new_volume_commit(struct new_volume *new, struct pufkey_error *error);

void new_volume_end(struct new_volume *new);

#endif
