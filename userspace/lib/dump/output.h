/* SPDX-License-Identifier: GPL-2.0 */
/* What a reader is given, and what it gives back: bytes, or an error. */
#ifndef PUFKEY_DUMP_OUTPUT_H
#define PUFKEY_DUMP_OUTPUT_H

#include "lib/base/area.h"
#include "lib/base/error.h"
#include "span.h"

/* What the format setting says beyond which reader to use. */
enum dump_hint {
	DUMP_DETECTED,		/* no format was named */
	DUMP_NAMED,
	DUMP_IHEX,
	DUMP_SREC,
	DUMP_BYTE_ORDER,	/* a value is bytes in order, not a word */
	DUMP_OD,		/* offsets are octal if in doubt */
	DUMP_ADDRESSES,		/* rows start with addresses, not with offsets */
	DUMP_BITS,
	DUMP_DECIMAL,
	DUMP_LINES,		/* each line is a read */
	DUMP_OSCILLATOR_ROWS,
	DUMP_OSCILLATOR_COLUMNS,
};

struct dump {
	const char *name;
	struct span text;
	const char *at;		/* the place in @text that is being read */
	enum dump_hint hint;
	bool big_endian, little_endian;	/* neither, unless the user said so */
	struct pufkey_error *error;

	u8 *data;
	size_t bytes, room;
	struct pufkey_address address;
	size_t reads;		/* of one length, in @data */
	bool counters;		/* and not memory */
};

static inline bool dump_endian_given(const struct dump *dump)
{
	return dump->big_endian || dump->little_endian;
}

/* Names the line of the text that holds @at or, if that is NULL, just the file. */
__printf(3, 4)
void dump_error(struct dump *dump, const char *at, const char *format, ...);
#define dump_fail(...) (dump_error(__VA_ARGS__), -1)

#define DUMP_AGAIN	"; capture the dump again"
#define DUMP_GARBAGE	"garbage inside the data" DUMP_AGAIN ", and keep one read in each file"

/* Appends @bytes for the caller to fill. Over the limit, it fails with NULL. */
u8 *dump_extend(struct dump *dump, u64 bytes);

u64 dump_load(const u8 *at, size_t bytes, bool big_endian);
int dump_put_word(struct dump *dump, u64 value, size_t bytes, bool big_endian);

/* Appends pairs of hex digits as bytes, in order. */
int dump_put_hex(struct dump *dump, struct span digits);

bool dump_oscillators_valid(size_t count);

#endif
