/* SPDX-License-Identifier: GPL-2.0 */
/* Splits a line into [prefix] [address] values [text column]. */
#ifndef PUFKEY_DUMP_ROW_H
#define PUFKEY_DUMP_ROW_H

#include "span.h"

/* A prompt or a label fits on one line of a terminal. */
#define ROW_MAX_PROMPT 80

/* How the values of a line are written. */
struct notation {
	unsigned int radix;
	const char *mark;	/* which may stand before a value, such as "0x" */
	size_t byte_digits;
	bool listing;		/* an address comes first, and only blanks part the values */
};

/* What the values of one row, or of many, add up to. */
struct tally {
	size_t count, digits;
	size_t marked;
	size_t binary;		/* values with no digit above 1 */
	size_t zero_led;	/* values of several digits, the first a 0 */
	size_t lower, upper;	/* letters among the digits */
};

struct row {
	struct span line, address, values, column;
	struct span rest;	/* from the first thing that is none of those */
	bool address_0x, colon;
	bool loose;		/* only a lone value after it suggests an address */
	struct tally tally;
	size_t width, widest;	/* digits in the first value, and in the widest */
	size_t even;		/* leading values that are as wide as the first */
};

/* These return @line without a "=> " or "user@board:~$ ", and without a "SRAM: ". */
struct span row_skip_prompt(struct span line);
struct span row_skip_label(struct span line);

/* Fails if @notation has an address and @line does not start with one. */
bool row_split(struct row *row, struct span line, const struct notation *notation);

/* Takes the digits of the next value off @values. They are empty if there is none. */
struct span row_take_value(struct span *values, const struct notation *notation);

#endif
