/* SPDX-License-Identifier: GPL-2.0 */
/* The readers of text, for the tables in dump.c. */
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

#endif
