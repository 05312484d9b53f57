// SPDX-License-Identifier: GPL-2.0
/*
 * Are the long lines of a file the parts of one read, or a read each? Reads of
 * a chip are alike, and the parts of one memory are not.
 */
#include <uapi/pufkey_helper.h>

#include "lib/base/stats.h"
#include "readers.h"

/* xxd and its like wrap a dump at no more than this, so a longer line may be a read. */
#define WRAP_BYTES	256
/* So much of so many lines is enough to judge by, each against a few before it. */
#define SAMPLE_BYTES	4096
#define SAMPLE_LINES	16
#define NEIGHBOURS	4
/* Stripes of bias and patterns of fill repeat within this many bytes. */
#define MAX_PERIOD	128

static size_t distance(const u8 *a, const u8 *b, size_t bytes, size_t shift)
{
	size_t bits = 0;

	for (size_t i = 0; i < bytes; i++)
		bits += (size_t)__builtin_popcount(a[i] ^ b[(i + shift) % bytes]);
	return bits;
}

/* Bias and patterns make lines alike even when one is shifted. Only a chip's own cells do not. */
static bool alike(const u8 *a, const u8 *b, size_t bytes, size_t bits)
{
	for (size_t shift = 1; shift <= MAX_PERIOD && shift <= bytes / 2; shift++)
		if (2 * bits >= distance(a, b, bytes, shift))
			return false;
	return true;
}

int dump_split_lines(struct dump *dump, const char *first, size_t line_bytes, const char *format)
{
	const size_t bytes = pufkey_min(line_bytes, SAMPLE_BYTES);
	size_t seen = 1, matches = 0, copies = 0;

	if (line_bytes <= PUFKEY_MIN_WINDOW_BYTES || dump->bytes <= line_bytes)
		return 0;
	for (; seen < dump->bytes / line_bytes && seen < SAMPLE_LINES; seen++) {
		const u8 *line = dump->data + seen * line_bytes;

		for (size_t back = 1; back <= NEIGHBOURS && back <= seen; back++) {
			const size_t bits = distance(line, line - back * line_bytes, bytes, 0);

			if (alike(line, line - back * line_bytes, bytes, bits)) {
				matches++;
				copies += !bits;
				break;
			}
		}
	}
	if (line_bytes <= WRAP_BYTES && 3 * matches < seen)
		return 0;
	if (dump->bytes % line_bytes)
		return dump_fail(dump, dump->at,
				 "ambiguous: each line may be a read, but then this one is cut short; delete it, or give {format} %s if the lines are one read",
				 format);
	/* A dump may hold a copy of its own data, and a stray byte may be a row's number. */
	if (line_bytes < WRAP_BYTES || 3 * (matches - copies) < seen || line_bytes % sizeof(u32))
		return dump_fail(dump, first,
				 "ambiguous: each line of %zu bytes may be a read or a part of one; give {format} lines or {format} %s",
				 line_bytes, format);
	dump->reads = dump->bytes / line_bytes;
	return 0;
}
