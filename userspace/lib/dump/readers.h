/* SPDX-License-Identifier: GPL-2.0 */
/* The readers, for dump.c. */
#ifndef PUFKEY_DUMP_READERS_H
#define PUFKEY_DUMP_READERS_H

#include "output.h"

struct dump_reader {
	/* Returns how many characters of @text look like this reader's data. */
	size_t (*probe)(struct span text);
	/* Returns 0, or -1 with the error set. */
	int (*read)(struct dump *dump);
};

extern const struct dump_reader dump_records, dump_array, dump_listing, dump_plain, dump_counts;

#define DUMP_NPY_MAGIC "\x93NUMPY"

/* Reads a @file that starts with that. */
int dump_npy(struct dump *dump, const u8 *file, size_t bytes);

/* Returns what @file is and how to get its data out, or NULL if it is no known container. */
const char *dump_container(const u8 *file, size_t bytes);

/* Makes a read of each line where that is sure, and fails in doubt. @format would join them. */
int dump_split_lines(struct dump *dump, const char *first, size_t line_bytes, const char *format);

#endif
