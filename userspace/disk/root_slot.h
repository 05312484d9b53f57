/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Choosing between two slots for the root. A signed initramfs names the seed that it
 * was built for, and takes the slot that was filled from it. So whichever kernel the
 * bootloader starts, or falls back to, gets its own root.
 */
#ifndef PUFKEY_DISK_ROOT_SLOT_H
#define PUFKEY_DISK_ROOT_SLOT_H

#include "locate.h"
#include "seed.h"

/*
 * Replaces @slot by the partition @other of the same disk, if that is there and is better.
 * Fails if @slot is blank and @other cannot be read.
 */
int root_slot_choose(struct located *slot, const char *other, const struct seed *seed,
		     struct pufkey_error *error);

#endif
