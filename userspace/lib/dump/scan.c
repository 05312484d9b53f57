// SPDX-License-Identifier: GPL-2.0
/*
 * The scheme by which a dump of memory is read, line by line.
 *
 * 1. text.c decodes the file, and prefix.c blanks a logger's prefix on each line.
 * 2. row.c splits a line into an address, values and a text column.
 * 3. A reader surveys all rows for the layout that most of them share:
 *    listing.c those with addresses, and plain.c those without. The fields of
 *    records.c are fixed, so it needs no row.c.
 * 4. scan_lines() asks the reader what each line is, and has it store the data.
 *
 * The data is one unbroken run of lines, and what stands before and after it is
 * ignored. The danger is a damaged first line passing for a banner, or a banner
 * passing for data: either would shift every cell. So a line outside the run
 * that resembles the data is an error, and so is a banner inside it.
 *
 * Arrays (array.c) and tables of counts (counts.c) share only the first step.
 */
#include "scan.h"

#include <stdio.h>

/* No banner has this many hex words, or hex digits in a row, by chance. */
#define MANY_WORDS	8
#define MANY_DIGITS	8
/* A date and time has this many digits, and is no row. */
#define DATE_DIGITS	14
/* A burst of line noise spoils or adds up to this many characters. */
#define NOISE		4

int scan_lines(struct scan *scan, void *reader)
{
	struct dump *dump = scan->dump;

	for (struct span text = dump->text, line; span_take_line(&text, &line);) {
		const enum line_kind kind = scan->classify(reader, line);

		dump->at = line.at;
		if (kind == LINE_DAMAGED)
			return dump_fail(dump, line.at, SCAN_DAMAGED);
		if (kind == LINE_BANNER && scan->first && !scan->ended && !scan->stray)
			scan->stray = line.at;
		if (kind != LINE_DATA)
			continue;
		if (scan->stray)
			return dump_fail(dump, scan->stray, DUMP_GARBAGE);
		if (!scan->first)
			scan->first = line.at;
		if (scan->store(reader))
			return -1;
	}
	return 0;
}

int scan_address(struct dump *dump, u64 address, unsigned int radix, int digits)
{
	const u64 expected = dump->address.value + dump->bytes;
	char text[2][sizeof("01777777777777777777777")];

	if (!dump->bytes)
		dump->address = (struct pufkey_address){ address, true };
	if (!dump->bytes || address == expected)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(text); i++)
		snprintf(text[i], sizeof(text[i]),
			 !digits ? "0x%0*" PRIx64 : radix == 16 ? "%0*" PRIx64 :
			 radix == 8 ? "%0*" PRIo64 : "%0*" PRIu64, digits, i ? address : expected);
	return dump_fail(dump, dump->at, "%s: expected %s, found %s%s",
			 address > expected ? "a gap in the addresses" : "the addresses go back",
			 text[0], text[1],
			 address > expected ? DUMP_AGAIN : "; keep one read in each file, in order");
}

bool scan_resembles_words(struct span line, size_t digits, size_t count)
{
	size_t found = 0;

	while (!span_empty(line)) {
		struct span word = { line.at, line.at };

		while (word.end < line.end && !is_blank(*word.end) && *word.end != ',')
			word.end++;
		line.at = word.end + (word.end < line.end);
		span_take(&word, "0x");
		found += span_length(span_take_hex(&word)) == digits && span_empty(word);
	}
	return found >= MANY_WORDS || (found > 1 && found > count / 2);
}

bool scan_resembles_row(struct span line, size_t digits)
{
	size_t hex = 0, letters = 0;

	for (; line.at < line.end; line.at++) {
		hex += is_hex(*line.at);
		letters += !is_hex(*line.at) && (*line.at | 0x20) >= 'a' &&
			   (*line.at | 0x20) != 'x';
	}
	return digits >= DATE_DIGITS && hex > DATE_DIGITS && hex + NOISE / 2 >= digits &&
	       letters <= NOISE;
}

bool scan_resembles_run(struct span line, size_t digits)
{
	const size_t length = span_length(line);
	size_t found = 0;

	while (!span_empty(line)) {
		const size_t run = span_length(span_take_hex(&line));

		if (run >= MANY_DIGITS)
			found += run;
		line.at += !run;
	}
	return found > SCAN_DIGEST_DIGITS ||
	       (found > digits / 2 && length <= digits + NOISE && found + MANY_DIGITS >= length);
}
