/* SPDX-License-Identifier: GPL-2.0 */
/* Reading and writing a block device, or a file that stands for one. */
#ifndef PUFKEY_DISK_BLOCK_H
#define PUFKEY_DISK_BLOCK_H

#include "disk.h"

struct block {
	const char *path;
	u64 bytes;
	int fd;
};

/* For writing, it must not be mounted or mapped. Close it even after a failure. */
int block_open(struct block *block, const char *path, bool writing, struct pufkey_error *error);
void block_close(struct block *block);

/* Whether @path names the same device or file. */
bool block_is_at(const struct block *block, const char *path);

int block_read(const struct block *block, u64 offset, void *data, size_t bytes,
	       struct pufkey_error *error);
int block_write(const struct block *block, u64 offset, const void *data, size_t bytes,
		struct pufkey_error *error);

/* Fails if the storage gives an error within the first @bytes, or within all that it has. */
int block_check_readable(const struct block *block, u64 bytes, struct pufkey_error *error);

/* Drops what the kernel has cached, so that later reads come from the storage. */
void block_forget(const struct block *block);

/* Returns once the storage has what was written. Later reads come from there. */
int block_sync(const struct block *block, struct pufkey_error *error);

#endif
