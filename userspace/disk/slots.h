/* SPDX-License-Identifier: GPL-2.0 */
/* LUKS2 keeps its tokens twice, but a key slot only once. So the device's key has two. */
#ifndef PUFKEY_DISK_SLOTS_H
#define PUFKEY_DISK_SLOTS_H

#include "token.h"

/*
 * Adds a spare if @key opens only one slot, and has each pufkey token for one of
 * its slots list them all. It writes nothing if that is so already. A slot that
 * has gone bad stays, so that its sectors are not used again.
 */
int slots_mend(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES],
	       struct pufkey_error *error);

#endif
