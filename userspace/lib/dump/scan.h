/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DUMP_SCAN_H
#define PUFKEY_DUMP_SCAN_H

#include "output.h"

/* No digest that a banner might quote is longer. */
#define SCAN_DIGEST_DIGITS 128

/* A window's size is a multiple of the first, and a larger one's of the second. */
#define SCAN_ROUND_BYTES	16
#define SCAN_ROUNDER_BYTES	64

#define SCAN_DAMAGED "this looks like a damaged line of data" DUMP_AGAIN \
		     ", or delete the line if it is not data"

enum line_kind {
	LINE_DATA,
	LINE_DAMAGED,	/* it is not data, but resembles it */
	LINE_BANNER,	/* it may stand before or after the data */
	LINE_HARMLESS,	/* it may stand anywhere */
};

struct scan {
	struct dump *dump;
	/* @store gets each line that @classify has just called data. */
	enum line_kind (*classify)(void *reader, struct span line);
	int (*store)(void *reader);
	const char *first;	/* the first line of data */
	const char *stray;	/* the first banner since then */
	bool ended;		/* @store has seen the format's own end */
};

int scan_lines(struct scan *scan, void *reader);

/*
 * Notes the first @address, and fails unless a later one follows on. The file
 * writes it as @digits digits in @radix, or in pieces if @digits is 0.
 */
int scan_address(struct dump *dump, u64 address, unsigned int radix, int digits);

/* Has @line most of a row of @count words, each of @digits hex digits? */
bool scan_resembles_words(struct span line, size_t digits, size_t count);

/* Has @line the @digits hex digits of a row, and next to no other letters? */
bool scan_resembles_row(struct span line, size_t digits);

/* Is @line close to an unbroken row of @digits hex digits? */
bool scan_resembles_run(struct span line, size_t digits);

#endif
