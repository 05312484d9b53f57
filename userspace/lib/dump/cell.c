// SPDX-License-Identifier: GPL-2.0
/*
 * Decimal numbers as spreadsheets write them: 197186313, 197.186313 MHz,
 * 197,186313, 197.186.313, 197 186 313,5 and 1.97186313E+08.
 *
 * A lone point or comma is taken as the decimal mark. If "197,186" meant
 * thousands, then every count is a thousand times too small, and no ratio
 * between them has changed.
 */
#include <math.h>

#include "table.h"

#define MAX_FIELD_CHARACTERS	64
#define MAX_MANTISSA		100000000000000000ULL
#define MAX_EXPONENT		99

static bool is_mark(char c)
{
	return c == '.' || c == ',' || c == ' ' || c == '\'' || c == '_';
}

static int take_unit(struct span *field)
{
	static const char *const units[] = { "GHz", "MHz", "kHz", "Hz" };

	for (int i = 0; i < (int)ARRAY_SIZE(units); i++) {
		const size_t length = strlen(units[i]);

		if (span_length(*field) > length &&
		    span_is((struct span){ field->end - length, field->end },
			    units[i])) {
			field->end -= length;
			*field = span_trim(*field);
			return 9 - 3 * i;
		}
	}
	return 0;
}

static bool parse_exponent(struct span text, int *exponent)
{
	bool negative;
	u64 value;

	if (!span_take_text(&text, "e"))
		return false;
	negative = span_take(&text, '-');
	if (!negative)
		span_take(&text, '+');
	if (!span_number(text, 10, &value) || value > MAX_EXPONENT)
		return false;
	*exponent += negative ? -(int)value : (int)value;
	return true;
}

/* The last mark, if it is a point or a comma and the only one of its kind. */
static const char *find_decimal_mark(struct span number)
{
	for (const char *at = number.end; at-- > number.at;) {
		if (is_digit(*at))
			continue;
		if ((*at == '.' || *at == ',') &&
		    !memchr(number.at, *at, (size_t)(at - number.at)))
			return at;
		break;
	}
	return number.end;
}

/* Digits, or groups of three with one kind of mark between them. */
static bool is_whole_part(struct span part)
{
	size_t run = 0;
	char mark = 0;

	for (; part.at < part.end; part.at++) {
		if (is_digit(*part.at)) {
			run++;
			continue;
		}
		if (mark ? *part.at != mark || run != 3 : run > 3)
			return false;
		mark = *part.at;
		run = 0;
	}
	return !mark || run == 3;
}

static int take_digits(struct cell *cell, struct span number, const char *point)
{
	int exponent = 0;

	for (const char *at = number.at; at < number.end; at++) {
		if (!is_digit(*at))
			continue;
		if (cell->mantissa < MAX_MANTISSA)
			cell->mantissa = cell->mantissa * 10 + digit_value(*at);
		else
			exponent++;
		exponent -= at > point;
	}
	for (; cell->mantissa && !(cell->mantissa % 10); exponent++)
		cell->mantissa /= 10;
	return exponent;
}

bool cell_parse(struct cell *cell, struct span field)
{
	struct span number;
	const char *point;
	int exponent = 0;

	*cell = (struct cell){};
	/* Spreadsheets mark a number that is kept as text with an apostrophe. */
	if (!span_take(&field, '+'))
		span_take(&field, '\'');
	if (span_empty(field) || !is_digit(*field.at) ||
	    span_length(field) > MAX_FIELD_CHARACTERS)
		return false;
	if (!is_digit(field.end[-1]))
		exponent = take_unit(&field);
	number.at = field.at;
	while (field.at < field.end && (is_digit(*field.at) || is_mark(*field.at)))
		field.at++;
	number.end = field.at;
	point = find_decimal_mark(number);
	if ((!is_digit(number.end[-1]) && number.end[-1] != '.') ||
	    !is_whole_part((struct span){ number.at, point }) ||
	    (!span_empty(field) && !parse_exponent(field, &exponent)))
		return false;
	cell->exponent = (s16)(exponent + take_digits(cell, number, point));
	cell->value = (double)cell->mantissa * pow(10, cell->exponent);
	cell->scientific = !span_empty(field);
	cell->is_number = true;
	return true;
}
