/* SPDX-License-Identifier: GPL-2.0 */
/* What "open" puts into a new volume: an image, or a new file system. */
#ifndef PUFKEY_DISK_FILLING_H
#define PUFKEY_DISK_FILLING_H

#include "locate.h"
#include "new_volume.h"
#include "seed.h"

struct filling {
	const char *mkfs;
	/* In its place. Without @seed.bytes it is the whole file or device. */
	struct seed seed;
	bool has_digest;
	struct located source;
};

/* Refuses what could not fill @device, before anything is enrolled or written. */
int filling_prepare(struct filling *filling, const struct located *device,
		    struct pufkey_error *error);

int filling_put(const struct filling *filling, struct new_volume *new, struct pufkey_error *error);

#endif
