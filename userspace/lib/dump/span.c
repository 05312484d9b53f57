// SPDX-License-Identifier: GPL-2.0
#include "span.h"

const u8 span_digits[256] = {
	['0'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
	['A'] = 11, 12, 13, 14, 15, 16,
	['a'] = 11, 12, 13, 14, 15, 16,
};

size_t span_skip(struct span *span, const char *set)
{
	const char *from = span->at;

	while (span->at < span->end && strchr(set, *span->at))
		span->at++;
	return (size_t)(span->at - from);
}

bool span_take_line(struct span *text, struct span *line)
{
	while (!span_empty(*text)) {
		const char *end = memchr(text->at, '\n', span_length(*text));

		*line = span_trim((struct span){ text->at, end ? end : text->end });
		text->at = end ? end + 1 : text->end;
		if (!span_empty(*line))
			return true;
	}
	return false;
}

struct span span_trim(struct span span)
{
	while (is_blank(span_peek(span)))
		span.at++;
	while (span.at < span.end && is_blank(span.end[-1]))
		span.end--;
	return span;
}

const char *span_find(struct span span, const char *text)
{
	return memmem(span.at, span_length(span), text, strlen(text));
}

bool span_only(struct span span, const char *set)
{
	span_skip(&span, set);
	return span_empty(span);
}

bool span_number(struct span digits, unsigned int radix, u64 *value)
{
	u64 sum = 0;

	for (const char *at = digits.at; at < digits.end; at++)
		if (digit_value(*at) >= radix || __builtin_mul_overflow(sum, radix, &sum) ||
		    __builtin_add_overflow(sum, digit_value(*at), &sum))
			return false;
	*value = sum;
	return !span_empty(digits);
}
