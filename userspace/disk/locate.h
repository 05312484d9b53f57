/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding a device once. A link under /dev/disk moves to whichever disk appears
 * last, so it must never be followed twice.
 */
#ifndef PUFKEY_DISK_LOCATE_H
#define PUFKEY_DISK_LOCATE_H

#include <limits.h>

#include "block.h"

/* While @block is open, the kernel gives @path to no other disk. Close it after a failure too. */
struct located {
	char path[PATH_MAX];
	struct block block;	/* for reading */
};

struct disk_choice {
	/* Whole disks with commas between them, the best first. NULL is any, if it is alone. */
	const char *disks;
	/* How long a better or a second disk has to appear, once there is one that would do. */
	unsigned int wait_seconds;
};

/* @name is a path, or PARTLABEL=LABEL. A device is waited for, which may give EXIT_TIMED_OUT. */
int locate_path(char path[PATH_MAX], const char *name, const struct disk_choice *choice,
		struct pufkey_error *error);

/* The same with no wait, and a label is looked for only on the disk that has @volume. */
int locate_path_beside(char path[PATH_MAX], const char *name, const struct located *volume,
		       struct pufkey_error *error);

/* A label is looked for on that disk first, and then on any. */
int locate_path_near(char path[PATH_MAX], const char *name, const struct located *volume,
		     struct pufkey_error *error);

/* These two also open it. */
int locate_volume(struct located *volume, const char *name, const struct disk_choice *choice,
		  struct pufkey_error *error);
int locate_beside(struct located *device, const char *name, const struct located *volume,
		  struct pufkey_error *error);

#endif
