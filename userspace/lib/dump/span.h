/* SPDX-License-Identifier: GPL-2.0 */
/* Pieces of decoded text, in which all white space is ' ', '\t' or '\n'. */
#ifndef PUFKEY_DUMP_SPAN_H
#define PUFKEY_DUMP_SPAN_H

#include <pufkey/env.h>

struct span {
	const char *at, *end;
};

/* A cursor over the lines that are not blank. Start it with lines_of(). */
struct lines {
	struct span rest;
	struct span line;	/* trimmed */
	size_t number;
};

static inline size_t span_length(struct span span)
{
	return (size_t)(span.end - span.at);
}

static inline bool span_empty(struct span span)
{
	return span.at == span.end;
}

static inline bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* A digit's value plus one, or 0: on random digits a table beats branches. */
extern const u8 span_digits[256];

/* Above any radix if @c is not a hex digit. */
static inline unsigned int digit_value(char c)
{
	return span_digits[(u8)c] - 1U;
}

static inline bool is_hex(char c)
{
	return span_digits[(u8)c];
}

static inline u8 hex_byte(const char digits[2])
{
	return (u8)(digit_value(digits[0]) << 4 | digit_value(digits[1]));
}

/* Takes @c off the front, if it is there. */
static inline bool span_take(struct span *span, char c)
{
	if (span_empty(*span) || *span->at != c)
		return false;
	span->at++;
	return true;
}

/* Returns how many it skipped. */
static inline size_t span_skip_blanks(struct span *span)
{
	const char *from = span->at;

	while (span->at < span->end && is_blank(*span->at))
		span->at++;
	return (size_t)(span->at - from);
}

/* Takes the leading hex digits, if any. */
static inline struct span span_take_hex(struct span *span)
{
	const char *from = span->at;

	while (span->at < span->end && is_hex(*span->at))
		span->at++;
	return (struct span){ from, span->at };
}

/* Takes "0x" or "0X" off the front, if it is there. */
static inline bool span_take_0x(struct span *span)
{
	if (span_length(*span) < 2 || span->at[0] != '0' ||
	    (span->at[1] | 0x20) != 'x')
		return false;
	span->at += 2;
	return true;
}

static inline struct lines lines_of(struct span text)
{
	return (struct lines){ .rest = text };
}

bool lines_next(struct lines *lines);

struct span span_trim(struct span span);

/* @line without a leading "=> ", "user@board:~$ " or "(gdb) ". */
struct span span_skip_prompt(struct span line);

/* These two ignore case. */
bool span_take_text(struct span *span, const char *text);
bool span_is(struct span span, const char *text);

bool span_contains(struct span span, const char *text);

/* Is every character one of @set? */
bool span_only(struct span span, const char *set);

/* False if @digits is empty, has a digit beyond @radix, or overflows. */
bool span_number(struct span digits, unsigned int radix, u64 *value);

#endif
