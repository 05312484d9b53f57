// SPDX-License-Identifier: GPL-2.0
/* The readers' output, errors and tests for damaged lines. */
#include "dump.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <uapi/pufkey_model.h>

/* No banner has this many hex words, or hex digits in a row, by chance. */
#define MANY_WORDS	8
#define MANY_DIGITS	8
#define DATE_DIGITS	14
/* Longer than any digest that a banner might quote. */
#define LONG_RUN_DIGITS	128

void dump_error(struct dump *dump, size_t line, const char *format, ...)
{
	char cause[512];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	if (line)
		pufkey_error_set(dump->error, "%s: line %zu: %s", dump->name,
				 line, cause);
	else
		pufkey_error_set(dump->error, "%s: %s", dump->name, cause);
}

int dump_fail_garbage(struct dump *dump, size_t line)
{
	return dump_fail(dump, line,
			 "garbage inside the data; capture the dump again, and keep one read in each file");
}

int dump_fail_damaged(struct dump *dump, size_t line)
{
	return dump_fail(dump, line,
			 "this looks like a damaged line of data; capture the dump again, or delete the line if it is not data");
}

int dump_fail_address(struct dump *dump, size_t line, u64 found, u64 expected)
{
	if (found > expected)
		return dump_fail(dump, line,
				 "a gap in the addresses: expected 0x%" PRIx64
				 ", found 0x%" PRIx64 "; capture the dump again",
				 expected, found);
	return dump_fail(dump, line,
			 "the addresses go back: expected 0x%" PRIx64
			 ", found 0x%" PRIx64 "; keep one read in each file, in order",
			 expected, found);
}

u8 *dump_extend(struct dump *dump, size_t line, u64 bytes)
{
	const size_t used = dump->bytes;

	if (bytes > PUFKEY_MAX_READ_BYTES - used) {
		dump_error(dump, line,
			   "the read is over the limit of %zu MiB; dump only the PUF's window",
			   PUFKEY_MAX_READ_BYTES >> 20);
		return NULL;
	}
	dump->bytes += (size_t)bytes;
	if (!dump->data || dump->bytes > dump->room) {
		/* realloc() would leave a copy of the read behind. */
		u8 *larger = pufkey_alloc(dump->bytes + used, 1);

		if (dump->data)
			memcpy(larger, dump->data, used);
		pufkey_free_secret(dump->data, dump->room);
		dump->data = larger;
		dump->room = dump->bytes + used;
	}
	return dump->data + used;
}

int dump_put_word(struct dump *dump, size_t line, u64 value, size_t bytes,
		  bool big_endian)
{
	u8 *out = dump_extend(dump, line, bytes);

	if (!out)
		return -1;
	for (size_t i = 0; i < bytes; i++, value >>= 8)
		out[big_endian ? bytes - 1 - i : i] = (u8)value;
	return 0;
}

int dump_put_hex(struct dump *dump, size_t line, struct span digits)
{
	u8 *out = dump_extend(dump, line, span_length(digits) / 2);

	if (!out)
		return -1;
	for (; span_length(digits) >= 2; digits.at += 2)
		*out++ = hex_byte(digits.at);
	return 0;
}

bool dump_oscillators_valid(size_t count)
{
	return count >= PUFKEY_MIN_OSCILLATORS &&
	       count <= PUFKEY_MAX_OSCILLATORS && !(count & (count - 1));
}

static bool ends_word(struct span rest)
{
	return span_empty(rest) || is_blank(*rest.at) || *rest.at == ',';
}

bool dump_resembles_words(struct span line, size_t digits, size_t count)
{
	size_t found = 0;

	while (!span_empty(line)) {
		span_take_0x(&line);
		if (span_length(span_take_hex(&line)) == digits &&
		    ends_word(line))
			found++;
		while (!ends_word(line))
			line.at++;
		if (!span_empty(line))
			line.at++;
	}
	return found >= MANY_WORDS || (found > 1 && found > count / 2);
}

bool dump_resembles_row(struct span line, size_t digits)
{
	size_t hex = 0, letters = 0;

	for (; line.at < line.end; line.at++) {
		hex += is_hex(*line.at);
		letters += !is_hex(*line.at) && (*line.at | 0x20) >= 'a' &&
			   (*line.at | 0x20) != 'x';
	}
	return digits >= DATE_DIGITS && hex > DATE_DIGITS &&
	       hex + 2 >= digits && letters <= 4;
}

bool dump_resembles_run(struct span line, size_t digits)
{
	const size_t length = span_length(line);
	size_t found = 0;

	while (!span_empty(line)) {
		const size_t run = span_length(span_take_hex(&line));

		if (run >= MANY_DIGITS)
			found += run;
		if (!run)
			line.at++;
	}
	if (found > LONG_RUN_DIGITS)
		return true;
	return found > digits / 2 && length <= digits + 4 &&
	       found + MANY_DIGITS >= length;
}
