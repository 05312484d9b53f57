/* SPDX-License-Identifier: GPL-2.0 */
/* A sealed volume's LUKS2 header, where it is on the disk or in a file in memory. */
#ifndef PUFKEY_DISK_HEADER_H
#define PUFKEY_DISK_HEADER_H

#include <libcryptsetup.h>

#include "block.h"

/* Storage reads and writes this much at a time, or less. */
#define HEADER_BLOCK_BYTES 4096

/* Start with zeros, and free it after a failure too. */
struct header {
	struct crypt_device *volume;
	struct block memory;	/* has no path if the header is used in place */
	char memory_path[32];
};

/* An empty one in memory, for the data on @device. */
int header_make(struct header *header, const char *device, struct pufkey_error *error);

/* In place if libcryptsetup takes it, and otherwise what is left of it, in memory. */
int header_load(struct header *header, const struct block *device, struct pufkey_error *error);

/* Whether @device has the start of a second LUKS2 header, whatever became of the first. */
bool header_has_second(const struct block *device);

/* Rewrites the damaged one of the two copies on the disk. Only for a volume that is ours. */
int header_repair(const char *device, struct pufkey_error *error);

void header_free(struct header *header);

#endif
