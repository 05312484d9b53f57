// SPDX-License-Identifier: GPL-2.0
#include "shape.h"

/* A line with this many numbers is data, whatever else is on it. */
#define MANY_NUMBERS 16

/* Boyer and Moore's vote: it finds the value with a majority of the weight. */
struct vote {
	size_t value, lead;
};

static void vote_for(struct vote *vote, size_t value, size_t weight)
{
	if (value == vote->value)
		vote->lead += weight;
	else if (weight <= vote->lead)
		vote->lead -= weight;
	else
		*vote = (struct vote){ value, weight - vote->lead };
}

static bool is_separator(char c)
{
	return is_blank(c) || c == ',' || c == ';' || c == '"' || c == '\'';
}

static void skip_separators(struct span *line)
{
	while (!span_empty(*line) && is_separator(*line->at))
		line->at++;
}

bool shape_take_number(struct span *line, unsigned int radix,
		       struct span *digits, bool *prefixed)
{
	struct span rest = *line;

	skip_separators(&rest);
	if (radix == 2)
		*prefixed = span_take_text(&rest, "0b");
	else
		*prefixed = span_take_0x(&rest) ||
			    (span_length(rest) > 2 && *rest.at == '\\' &&
			     span_take_text(&rest, "\\x"));
	*digits = span_take_hex(&rest);
	if (span_empty(*digits) || (radix == 2 && !span_only(*digits, "01")))
		return false;
	/* As in "2b:b2:50" and "2B-B2-50", but not after an address. */
	if (span_length(*digits) == 2 && span_length(rest) > 2 &&
	    (*rest.at == ':' || *rest.at == '-') && is_hex(rest.at[1]))
		rest.at++;
	else if (!span_empty(rest) && !is_separator(*rest.at) &&
		 !(*prefixed && *rest.at == '\\'))
		return false;
	skip_separators(&rest);
	*line = rest;
	return true;
}

void shape_tally(struct tally *tally, struct span line, unsigned int radix)
{
	struct span digits;
	bool prefixed;

	*tally = (struct tally){ .min_digits = SIZE_MAX };
	while (shape_take_number(&line, radix, &digits, &prefixed)) {
		const size_t length = span_length(digits);
		bool binary = true;

		tally->count++;
		tally->digits += length;
		tally->prefixed += prefixed;
		tally->zero_led += length > 1 && *digits.at == '0';
		if (length < tally->min_digits)
			tally->min_digits = length;
		if (length > tally->max_digits)
			tally->max_digits = length;
		for (; digits.at < digits.end; digits.at++) {
			binary &= *digits.at <= '1';
			tally->lower += *digits.at >= 'a';
			tally->upper += *digits.at >= 'A' && *digits.at < 'a';
		}
		tally->binary += binary;
	}
	tally->rest = line;
}

struct span shape_skip_label(struct span line)
{
	struct span rest = line;
	bool hex = true;

	for (; rest.at < rest.end && rest.at < line.at + 80; rest.at++) {
		if (!hex && strchr(":=>#$", *rest.at) &&
		    span_length(rest) > 1 && is_blank(rest.at[1]))
			return (struct span){ rest.at + 1, rest.end };
		hex &= is_hex(*rest.at) || is_blank(*rest.at) ||
		       (*rest.at | 0x20) == 'x';
	}
	return line;
}

/* False if @line is not to be counted. */
static bool tally_line(struct tally *tally, struct span line, unsigned int radix)
{
	shape_tally(tally, line, radix);
	if (tally->count && span_empty(tally->rest))
		return true;
	if (tally->count < MANY_NUMBERS)
		shape_tally(tally, shape_skip_label(line), radix);
	return tally->count >= MANY_NUMBERS ||
	       (tally->count == 1 && tally->digits > 128);
}

static void survey(struct shape *shape, struct span text, unsigned int radix)
{
	struct vote digits = {}, count = {};
	struct lines lines = lines_of(text);
	struct tally *all = &shape->all;
	struct tally line;

	*shape = (struct shape){ .radix = radix };
	while (lines_next(&lines)) {
		if (!tally_line(&line, lines.line, radix))
			continue;
		shape->lines++;
		shape->characters += span_length(lines.line) + 1;
		all->count += line.count;
		all->digits += line.digits;
		all->prefixed += line.prefixed;
		all->binary += line.binary;
		all->zero_led += line.zero_led;
		all->lower += line.lower;
		all->upper += line.upper;
		vote_for(&digits, (line.digits + line.count / 2) / line.count,
			 line.digits);
		vote_for(&count, line.count, line.digits);
	}
	shape->digits = digits.value;
	shape->count = count.value;
}

/* Unpadded bytes of biased memory have no majority for any one width. */
static void widen_to_byte(struct shape *shape)
{
	const size_t byte_digits = shape->radix == 2 ? 8 : 2;

	if (shape->digits < byte_digits &&
	    (shape->radix == 16 || shape->all.digits > 2 * shape->all.count))
		shape->digits = byte_digits;
}

/* Hex has other digits too, unless the window is constant. */
static bool looks_binary(const struct shape *hex, const struct shape *bits,
			 struct span text)
{
	if (bits->characters <= hex->characters - hex->characters / 8)
		return false;
	if (hex->digits == 2 && hex->all.digits <= 2 * hex->all.count)
		return false;
	return bits->digits == 8 || span_contains(text, "1");
}

bool shape_find(struct shape *shape, struct span text, unsigned int radix)
{
	struct shape bits;

	survey(shape, text, radix ? radix : 16);
	if (!radix && (shape->all.binary >= shape->all.count / 2 ||
		       shape->all.zero_led > shape->all.count / 2 ||
		       shape->lines < MANY_NUMBERS)) {
		survey(&bits, text, 2);
		if (looks_binary(shape, &bits, text))
			*shape = bits;
	}
	widen_to_byte(shape);
	return shape->lines;
}
