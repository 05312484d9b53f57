/* SPDX-License-Identifier: GPL-2.0 */
/* Opening the root volume with a key that somebody types. */
#ifndef PUFKEY_DISK_RECOVERY_H
#define PUFKEY_DISK_RECOVERY_H

#include <libcryptsetup.h>

#include "disk.h"

struct recovery_plan {
	unsigned int seconds;	/* to wait for the key; 0 is no limit */
	bool oscillators;	/* whether the PUF is counters, which no wipe can hide */
};

/* A failure, with @error set: there was a limit, and no key that fits came in time. */
#define RECOVERY_UNANSWERED (-2)

/* Maps @volume as @name, but only once the system on it can get none of the device's keys. */
int recovery_boot(struct crypt_device *volume, const char *name, const struct recovery_plan *plan,
		  struct pufkey_error *error);

#endif
