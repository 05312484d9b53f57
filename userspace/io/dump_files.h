/* SPDX-License-Identifier: GPL-2.0 */
/* The files that hold dumps. Both return 0, or -1 with @error set. */
#ifndef PUFKEY_IO_DUMP_FILES_H
#define PUFKEY_IO_DUMP_FILES_H

#include "lib/base/error.h"

struct pufkey_reads;
struct pufkey_read_options;

struct pufkey_dump_taker {
	int (*take)(void *context, const char *path, const u8 *data, size_t bytes,
		    struct pufkey_error *error);
	void *context;
};

/* Hands over the file at @path, or each of a directory's files in natural order. */
int pufkey_dump_files(const char *path, struct pufkey_dump_taker taker,
		      struct pufkey_error *error);

/* Adds those files to @reads. */
int pufkey_reads_add(struct pufkey_reads *reads, const char *path,
		     const struct pufkey_read_options *options, struct pufkey_error *error);

#endif
