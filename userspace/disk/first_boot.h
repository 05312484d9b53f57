/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DISK_FIRST_BOOT_H
#define PUFKEY_DISK_FIRST_BOOT_H

#include "locate.h"
#include "seed.h"

/* All of this must come from the verified initramfs. */
struct first_boot {
	const char *policy, *model, *maker;	/* paths; @model may be NULL */
	struct seed seed;
	u64 window_bytes;			/* 0 if it is not known */
};

/* Whether the storage now shows the mark of a blank volume. Not if it cannot be read. */
bool first_boot_is_due(const struct block *device);

/* Reads the files that first boot would, and touches no device. */
int first_boot_check(const struct first_boot *plan, struct pufkey_error *error);

int first_boot_run(const struct first_boot *plan, const struct located *device,
		   struct pufkey_error *error);

#endif
