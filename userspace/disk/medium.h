/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What holds two copies of a helper file: a block device, a file or a UBI volume.
 * Each is seen as two halves of COPY_BYTES, and no read or write may span both.
 */
#ifndef PUFKEY_DISK_MEDIUM_H
#define PUFKEY_DISK_MEDIUM_H

#include "block.h"

#define COPIES		2
#define COPY_BYTES	((size_t)PUFKEY_HELPER_MAX_BYTES + 1)

struct medium {
	struct block block;
	/* Of a dynamic UBI volume, and otherwise 0. */
	size_t erase_block_bytes;
	/* Where the second half starts. On UBI, the halves share no erase block. */
	size_t second_half;
};

/* For writing, it must hold both halves. Close it even after a failure. */
int medium_open(struct medium *medium, const char *path, bool writing, struct pufkey_error *error);
void medium_close(struct medium *medium);

/* How much of that half there is. */
size_t medium_half_bytes(const struct medium *medium, size_t half);

/* Fails unless both halves are whole. */
int medium_check_size(const struct medium *medium, struct pufkey_error *error);

int medium_read(const struct medium *medium, size_t offset, void *data, size_t bytes,
		struct pufkey_error *error);

/* Returns once the storage has it. A power cut spoils nothing outside these bytes. */
int medium_write(const struct medium *medium, size_t offset, const void *data, size_t bytes,
		 struct pufkey_error *error);

#endif
