/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the readers of dump formats share.
 *
 * A reader takes one unbroken run of data lines, and ignores what stands
 * before and after it. The danger is a damaged first line passing for a
 * banner, or a banner passing for data: either would shift every cell. So a
 * line outside the run that resembles the data is an error.
 */
#ifndef PUFKEY_DUMP_H
#define PUFKEY_DUMP_H

#include "../reads.h"
#include "span.h"

/* What --format says beyond naming a reader. */
enum dump_hint {
	DUMP_DETECTED,		/* there was no --format */
	DUMP_NAMED,
	DUMP_BYTE_ORDER,	/* groups of digits are bytes in order */
	DUMP_WORDS,		/* groups of digits are words */
	DUMP_OD,		/* words, and addresses are octal if in doubt */
	DUMP_BITS,
	DUMP_OSCILLATOR_ROWS,
	DUMP_OSCILLATOR_COLUMNS,
};

/* What the first column of a listing holds. */
enum dump_column {
	DUMP_COLUMN_UNNAMED,
	DUMP_COLUMN_OFFSETS,	/* in a file */
	DUMP_COLUMN_ADDRESSES,
};

struct dump {
	const char *name;
	struct span text;
	enum dump_hint hint;
	enum dump_column column;
	bool big_endian;
	struct pufkey_error *error;

	u8 *data;
	size_t bytes, room;
	struct pufkey_address address;
	size_t samples;		/* windows of counters in @data; 0 for memory */
};

struct dump_reader {
	/* How many characters of @text look like this family's data. */
	size_t (*probe)(struct span text);
	/* Returns 0, or -1 with the error set. */
	int (*read)(struct dump *dump);
};

extern const struct dump_reader dump_ihex, dump_srec, dump_array, dump_listing,
				dump_bare, dump_csv;

/* Fills @dump from @file, in @format or, if that is NULL, by content. */
int dump_read(struct dump *dump, const char *format, const u8 *file,
	      size_t bytes);

/*
 * Decodes @file into at most @bytes of printable ASCII, tabs and '\n', keeping
 * the lines' numbers. NULL if it is not text, unless @force is set.
 */
char *dump_decode(const u8 *file, size_t bytes, bool force, size_t *length);

/* A @line of 0 stands for the whole file. */
__printf(3, 4)
void dump_error(struct dump *dump, size_t line, const char *format, ...);
#define dump_fail(...) (dump_error(__VA_ARGS__), -1)

/* The errors that all readers have. Each returns -1. */
int dump_fail_garbage(struct dump *dump, size_t line);
int dump_fail_damaged(struct dump *dump, size_t line);
int dump_fail_address(struct dump *dump, size_t line, u64 found, u64 expected);

/* Appends @bytes for the caller to fill. NULL, and an error, over the limit. */
u8 *dump_extend(struct dump *dump, size_t line, u64 bytes);

int dump_put_word(struct dump *dump, size_t line, u64 value, size_t bytes,
		  bool big_endian);

/* Appends pairs of hex digits as bytes, in order. */
int dump_put_hex(struct dump *dump, size_t line, struct span digits);

bool dump_oscillators_valid(size_t count);

/* Has @line most of a row of @count words, each of @digits hex digits? */
bool dump_resembles_words(struct span line, size_t digits, size_t count);

/* Has @line the @digits hex digits of a row, and next to no other letters? */
bool dump_resembles_row(struct span line, size_t digits);

/* Is @line close to an unbroken row of @digits hex digits? */
bool dump_resembles_run(struct span line, size_t digits);

#endif
