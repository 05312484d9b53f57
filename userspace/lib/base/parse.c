// SPDX-License-Identifier: GPL-2.0
#include "parse.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <uapi/pufkey_helper.h>

/* Decimal or 0x, then K or M. A leading zero does not make it octal. */
const char *pufkey_parse_bytes(const char *text, size_t *bytes)
{
	static const char wanted[] = "a number of bytes up to 1024M";
	unsigned long long value;
	unsigned int shift = 0;
	char *end;

	if (!isdigit((u8)text[0]))
		return wanted;
	value = strtoull(text, &end, tolower((u8)text[1]) == 'x' ? 16 : 10);
	if (toupper((u8)*end) == 'K' || *end == 'M') {
		shift = *end++ == 'M' ? 20 : 10;
		end += strcmp(end, "iB") ? 0 : 2;
	}
	*bytes = (size_t)value << shift;
	return !*end && value <= PUFKEY_MAX_OFFSET_BYTES >> shift ? NULL : wanted;
}

/*
 * Returns what follows the address, or NULL. U-Boot prints hex with leading
 * zeros and no 0x, and that must not pass for decimal.
 */
static const char *take_address(const char *text, u64 *address)
{
	char *end;

	if (!isdigit((u8)text[0]) || (text[0] == '0' && isdigit((u8)text[1])))
		return NULL;
	errno = 0;
	*address = strtoull(text, &end, tolower((u8)text[1]) == 'x' ? 16 : 10);
	return errno ? NULL : end;
}

const char *pufkey_parse_address(const char *text, struct pufkey_address *address)
{
	const char *end = take_address(text, &address->value);

	address->known = true;
	if (!end || *end)
		return "an address of up to 64 bits, such as 0x900000";
	return address->value % PUFKEY_WORD_BYTES ? "an address that is a multiple of 4" : NULL;
}

const char *pufkey_parse_window_size(const char *text, u64 *size)
{
	size_t bytes;

	if (pufkey_parse_bytes(text, &bytes) || bytes < PUFKEY_MIN_WINDOW_BYTES ||
	    bytes % PUFKEY_WORD_BYTES)
		return "a size from 32 bytes to 1024M that is a multiple of 4";
	*size = bytes;
	return NULL;
}

const char *pufkey_parse_window(const char *text, struct pufkey_area *window)
{
	const char *end = take_address(text, &window->start), *wanted;

	if (!end || *end != '+')
		return "an address and a size, such as 0x938000+4096";
	if (window->start % PUFKEY_WORD_BYTES)
		return "an address that is a multiple of 4";
	wanted = pufkey_parse_window_size(end + 1, &window->bytes);
	if (!wanted && window->bytes > UINT64_MAX - window->start)
		return "a window that ends within 64 bits";
	return wanted;
}
