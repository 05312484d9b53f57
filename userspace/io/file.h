/* SPDX-License-Identifier: GPL-2.0 */
/* Whole files in and out. All return 0, or -1 with @error set. */
#ifndef PUFKEY_FILE_H
#define PUFKEY_FILE_H

#include <sys/types.h>

#include "lib/base/error.h"

/* Generous, so that a dump given by mistake is named as not the right kind of file. */
#define PUFKEY_MAX_FILE_BYTES (16 << 20)

/*
 * Reads a file or a pipe of at most @max_bytes; "-" is standard input. A NUL
 * follows the data, and no other copy of it stays in memory.
 */
int pufkey_file_read(const char *path, size_t max_bytes, u8 **data,
		     size_t *bytes, struct pufkey_error *error);

/*
 * Leaves either what was at @path or the whole new file, synced to storage.
 * Without @replace, it fails if @path exists. The umask applies to @mode.
 */
int pufkey_file_write(const char *path, const void *data, size_t bytes,
		      mode_t mode, bool replace, struct pufkey_error *error);

/* Writes to a pipe or a file that is open, and closes it. */
int pufkey_file_send(int fd, const void *data, size_t bytes, struct pufkey_error *error);

#endif
