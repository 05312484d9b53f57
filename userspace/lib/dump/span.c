// SPDX-License-Identifier: GPL-2.0
#include "span.h"

#include <strings.h>

const u8 span_digits[256] = {
	['0'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
	['A'] = 11, 12, 13, 14, 15, 16,
	['a'] = 11, 12, 13, 14, 15, 16,
};

struct span span_trim(struct span span)
{
	span_skip_blanks(&span);
	while (span.at < span.end && is_blank(span.end[-1]))
		span.end--;
	return span;
}

bool lines_next(struct lines *lines)
{
	struct span *rest = &lines->rest;

	while (!span_empty(*rest)) {
		const char *end = memchr(rest->at, '\n', span_length(*rest));
		const struct span line = { rest->at, end ? end : rest->end };

		rest->at = end ? end + 1 : rest->end;
		lines->line = span_trim(line);
		lines->number++;
		if (!span_empty(lines->line))
			return true;
	}
	return false;
}

bool span_take_text(struct span *span, const char *text)
{
	const size_t length = strlen(text);

	if (span_length(*span) < length ||
	    strncasecmp(span->at, text, length) != 0)
		return false;
	span->at += length;
	return true;
}

struct span span_skip_prompt(struct span line)
{
	const char *end = memchr(line.at, ' ', span_length(line));
	struct span rest = line;

	if (span_take_text(&rest, "(gdb) "))
		return span_trim(rest);
	/* A '#' alone starts a comment. */
	if (!end || end == line.at || *line.at == '#' || is_digit(*line.at) ||
	    *line.at == ':' || !strchr(">#$", end[-1]))
		return line;
	return span_trim((struct span){ end, line.end });
}

bool span_is(struct span span, const char *text)
{
	return span_take_text(&span, text) && span_empty(span);
}

bool span_contains(struct span span, const char *text)
{
	return memmem(span.at, span_length(span), text, strlen(text));
}

bool span_only(struct span span, const char *set)
{
	for (; span.at < span.end; span.at++)
		if (!strchr(set, *span.at))
			return false;
	return true;
}

bool span_number(struct span digits, unsigned int radix, u64 *value)
{
	u64 sum = 0;

	if (span_empty(digits))
		return false;
	for (; digits.at < digits.end; digits.at++) {
		const unsigned int digit = digit_value(*digits.at);

		if (digit >= radix ||
		    __builtin_mul_overflow(sum, radix, &sum) ||
		    __builtin_add_overflow(sum, digit, &sum))
			return false;
	}
	*value = sum;
	return true;
}
