// SPDX-License-Identifier: GPL-2.0
#include "output.h"

#include <stdarg.h>
#include <stdio.h>
#include <uapi/pufkey_model.h>

void dump_error(struct dump *dump, const char *at, const char *format, ...)
{
	size_t line = 1;
	char cause[512];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	for (const char *c = dump->text.at; at && c < at; c++)
		line += *c == '\n';
	if (at)
		pufkey_error_set(dump->error, "%s: line %zu: %s", dump->name, line, cause);
	else
		pufkey_error_set(dump->error, "%s: %s", dump->name, cause);
}

u8 *dump_extend(struct dump *dump, u64 bytes)
{
	const size_t used = dump->bytes;

	if (bytes > PUFKEY_MAX_READ_BYTES - used) {
		dump_error(dump, dump->at,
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
		pufkey_free(dump->data);
		dump->data = larger;
		dump->room = dump->bytes + used;
	}
	return dump->data + used;
}

u64 dump_load(const u8 *at, size_t bytes, bool big_endian)
{
	u64 value = 0;

	for (size_t i = 0; i < bytes; i++)
		value = value << 8 | at[big_endian ? i : bytes - 1 - i];
	return value;
}

int dump_put_word(struct dump *dump, u64 value, size_t bytes, bool big_endian)
{
	u8 *out = dump_extend(dump, bytes);

	for (size_t i = 0; out && i < bytes; i++, value >>= 8)
		out[big_endian ? bytes - 1 - i : i] = (u8)value;
	return out ? 0 : -1;
}

int dump_put_hex(struct dump *dump, struct span digits)
{
	u8 *out = dump_extend(dump, span_length(digits) / 2);

	for (size_t i = 0; out && span_length(digits) >= 2; i++, digits.at += 2)
		out[i] = (u8)(digit_value(digits.at[0]) << 4 | digit_value(digits.at[1]));
	return out ? 0 : -1;
}

bool dump_oscillators_valid(size_t count)
{
	return count >= PUFKEY_MIN_OSCILLATORS && count <= PUFKEY_MAX_OSCILLATORS &&
	       !(count & (count - 1));
}
