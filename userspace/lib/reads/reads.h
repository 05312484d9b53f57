/* SPDX-License-Identifier: GPL-2.0 */
/* PUF reads, from dumps in whatever form people have them. */
#ifndef PUFKEY_READS_H
#define PUFKEY_READS_H

#include "lib/base/area.h"
#include "lib/base/error.h"

#define PUFKEY_MAX_DUMP_FILE_BYTES	((size_t)512 << 20)
#define PUFKEY_MAX_TOTAL_READ_BYTES	((size_t)2 << 30)
#define PUFKEY_MAX_READS		100000

enum pufkey_read_kind {
	PUFKEY_READ_MEMORY,
	PUFKEY_READ_COUNTS,	/* 32-bit little-endian counters */
};

struct pufkey_read {
	char *name;		/* the path, and its number in a file of several */
	size_t file_index;	/* the reads of one file share it */
	size_t chip;		/* the caller's number for it */
	u8 *data;		/* the window, from its start */
	size_t bytes;
	struct pufkey_address address;	/* of @data on the board */
	/* The rest of the dump, which lies around @data once that is narrowed. */
	size_t bytes_before, bytes_after;
};

/* Zero it before the first pufkey_reads_parse(). All reads are of one kind. */
struct pufkey_reads {
	enum pufkey_read_kind kind;
	struct pufkey_read *read;
	size_t count;
	size_t files;
	size_t room;		/* of @read, in entries */
	size_t total_bytes;
};

/* All zeros: tell the format by content, and take words as little-endian. */
struct pufkey_read_options {
	const char *format;
	bool big_endian, little_endian;	/* either one overrules what a file suggests */
};

/*
 * Adds the reads in a file's contents. Returns 0, or -1 with @error set. A
 * failure leaves @reads as it was, and so does running out of memory.
 */
int pufkey_reads_parse(struct pufkey_reads *reads, const char *name,
		       const u8 *file, size_t bytes,
		       const struct pufkey_read_options *options,
		       struct pufkey_error *error);

/* Wipes and frees the reads. */
void pufkey_reads_free(struct pufkey_reads *reads);

#endif
