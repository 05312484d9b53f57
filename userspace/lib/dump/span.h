/* SPDX-License-Identifier: GPL-2.0 */
/* Pieces of decoded text, in which all white space is ' ', '\t' or '\n'. */
#ifndef PUFKEY_DUMP_SPAN_H
#define PUFKEY_DUMP_SPAN_H

#include <pufkey/env.h>

struct span {
	const char *at, *end;
};

/* A digit's value plus one, or 0: on random digits a table beats branches. */
extern const u8 span_digits[256];

/* The result is above any radix if @c is not a hex digit. */
static inline unsigned int digit_value(char c)
{
	return span_digits[(u8)c] - 1U;
}

static inline bool is_hex(char c)
{
	return span_digits[(u8)c];
}

static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static inline size_t span_length(struct span span)
{
	return (size_t)(span.end - span.at);
}

static inline bool span_empty(struct span span)
{
	return span.at == span.end;
}

/* The first character, or 0 if there is none. */
static inline char span_peek(struct span span)
{
	return (char)(span_empty(span) ? 0 : *span.at);
}

/* The first @length characters, or all if there are fewer. */
static inline struct span span_head(struct span span, size_t length)
{
	return length < span_length(span) ? (struct span){ span.at, span.at + length } : span;
}

/* Takes @text off the front if it is there in either case. @text is lower case. */
static inline bool span_take(struct span *span, const char *text)
{
	const char *at = span->at;

	for (; *text; text++, at++)
		if (at == span->end || (*at >= 'A' && *at <= 'Z' ? *at | 0x20 : *at) != *text)
			return false;
	span->at = at;
	return true;
}

/* Takes the leading hex digits, if any. */
static inline struct span span_take_hex(struct span *span)
{
	const char *from = span->at;

	while (span->at < span->end && is_hex(*span->at))
		span->at++;
	return (struct span){ from, span->at };
}

/* Takes the leading characters that are in @set, and returns how many. */
size_t span_skip(struct span *span, const char *set);

/* Takes the next line that is not blank off @text, and trims it. */
bool span_take_line(struct span *text, struct span *line);

struct span span_trim(struct span span);

/* Returns where @text first stands in @span, or NULL. */
const char *span_find(struct span span, const char *text);

/* Is every character one of @set? */
bool span_only(struct span span, const char *set);

/* Fails if @digits is empty, has a digit beyond @radix, or overflows. */
bool span_number(struct span digits, unsigned int radix, u64 *value);

#endif
