/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A row of a listing, as xxd, hexdump, od, U-Boot, OpenOCD and gdb print it:
 *
 *   ADDRESS [<symbol>] [:] GROUP... [text column]
 */
#ifndef PUFKEY_DUMP_ROW_H
#define PUFKEY_DUMP_ROW_H

#include "span.h"

struct row {
	struct span address;
	bool address_0x, colon;
	struct span groups;
	size_t count;		/* of groups of full width */
	size_t digits;		/* in each of those */
	size_t tail_digits;	/* in a shorter last group, as xxd has it */
	bool binary;		/* no digit is above 1 */
	struct span column;
	bool garbage;
};

/* What the rows of one listing have in common. */
struct layout {
	struct row model;
	unsigned int address_radix;
	unsigned int radix;
	size_t group_bytes;
};

/* False if @line does not start with an address. */
bool row_parse(struct row *row, struct span line);

/* Takes the digits of the next group off @groups. */
struct span row_take_group(struct span *groups);

/* Is @row's address written as the model's is? */
bool row_addressed_like(const struct row *row, const struct row *model);

/* The characters in the rows of @text that are addressed like @model. */
size_t row_count_claimed(struct span text, const struct row *model);

/* False if @text is no listing. */
bool layout_find(struct layout *layout, struct span text, bool prefer_octal);

#endif
