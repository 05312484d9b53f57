/* SPDX-License-Identifier: GPL-2.0 */
/* Lines of bare hex or binary numbers, and what those of one file share. */
#ifndef PUFKEY_DUMP_SHAPE_H
#define PUFKEY_DUMP_SHAPE_H

#include "span.h"

/* What is known of the numbers on one line, or on many. */
struct tally {
	size_t count;
	size_t digits;
	size_t min_digits, max_digits;
	size_t prefixed;		/* with 0x, \x or 0b */
	size_t binary;			/* with no digit above 1 */
	size_t zero_led;		/* of several digits, the first a 0 */
	size_t lower, upper;		/* letters among the digits */
	struct span rest;		/* from the first thing that is no number */
};

struct shape {
	struct tally all;		/* of the lines that hold only numbers */
	size_t lines, characters;
	unsigned int radix;		/* 2 or 16 */
	size_t digits;			/* in the usual number */
	size_t count;			/* of numbers on the usual line */
};

/* Takes the next number and the separators after it. False if there is none. */
bool shape_take_number(struct span *line, unsigned int radix,
		       struct span *digits, bool *prefixed);

void shape_tally(struct tally *tally, struct span line, unsigned int radix);

/* @line without a leading "label:" or prompt. */
struct span shape_skip_label(struct span line);

/* A @radix of 0 lets the digits decide. False if no line holds only numbers. */
bool shape_find(struct shape *shape, struct span text, unsigned int radix);

#endif
