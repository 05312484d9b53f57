/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DISK_FIRST_BOOT_H
#define PUFKEY_DISK_FIRST_BOOT_H

#include "enroller.h"
#include "locate.h"
#include "seed.h"

/* All of this must come from the verified initramfs. */
struct first_boot {
	struct enroll_plan enroll;
	const char *maker;	/* the path of the public key */
	struct seed seed;
};

/* Reads the files that first boot would, and touches no device. */
int first_boot_check(const struct first_boot *plan, struct pufkey_error *error);

int first_boot_run(const struct first_boot *plan, const struct located *device,
		   struct pufkey_error *error);

#endif
