// SPDX-License-Identifier: GPL-2.0
/*
 * Decimal numbers as spreadsheets write them: 197186313, 197.186313 MHz,
 * 197,186313, 197.186.313, 197 186 313,5 and 1.97186313E+08.
 *
 * A lone point or comma is taken as the decimal mark. If "197,186" meant
 * thousands, then every count is a thousand times too small, and no ratio
 * between them has changed.
 */
#include "decimal.h"

#include <math.h>

/* These keep a mantissa within 64 bits, and a value within a double's range. */
#define MAX_MANTISSA	100000000000000000ULL
#define MAX_CHARACTERS	64
#define MAX_EXPONENT	99

static bool is_mark(char c)
{
	return c == '.' || c == ',' || c == ' ' || c == '\'' || c == '_';
}

/* Takes a unit off the end of @field, and returns its power of ten. */
static int take_unit(struct span *field)
{
	static const char *const units[] = { "ghz", "mhz", "khz", "hz" };

	for (int i = 0; i < (int)ARRAY_SIZE(units) && !is_digit(field->end[-1]); i++) {
		const struct span number = span_head(*field, span_length(*field) - strlen(units[i]));

		if (span_take(&(struct span){ number.end, field->end }, units[i])) {
			*field = span_trim(number);
			return 9 - 3 * i;
		}
	}
	return 0;
}

/* Adds the leading digits of @field to the mantissa, and returns how many there were. */
static int take_digits(struct span *field, u64 *mantissa, int *exponent)
{
	int count = 0;

	for (; is_digit(span_peek(*field)); field->at++, count++)
		if (*mantissa < MAX_MANTISSA)
			*mantissa = *mantissa * 10 + digit_value(*field->at);
		else
			++*exponent;
	return count;
}

/* Takes digits in groups of three with one kind of mark between them, and a fraction. */
static bool take_mantissa(struct span *field, u64 *mantissa, int *exponent)
{
	const int leading = take_digits(field, mantissa, exponent);

	for (char thousands = 0; is_mark(span_peek(*field));) {
		const char mark = *field->at++;
		const int digits = take_digits(field, mantissa, exponent);

		if ((mark == '.' || mark == ',') && mark != thousands &&
		    !is_mark(span_peek(*field))) {
			*exponent -= digits;
			return digits || mark == '.';
		}
		if (leading > 3 || digits != 3 || (thousands && mark != thousands))
			return false;
		thousands = mark;
	}
	return true;
}

static bool parse_exponent(struct span text, int *exponent)
{
	const bool negative = span_take(&text, "e-");
	u64 value;

	if (!(negative || span_take(&text, "e+") || span_take(&text, "e")) ||
	    !span_number(text, 10, &value) || value > MAX_EXPONENT)
		return false;
	*exponent += negative ? -(int)value : (int)value;
	return true;
}

struct decimal decimal_parse(struct span field)
{
	struct decimal number;
	int exponent;

	/* Spreadsheets mark a number that is kept as text with an apostrophe. */
	if (!span_take(&field, "+"))
		span_take(&field, "'");
	if (!is_digit(span_peek(field)) || span_length(field) > MAX_CHARACTERS)
		return (struct decimal){};
	number = (struct decimal){ .text = field.at, .length = (u8)span_length(field) };
	exponent = take_unit(&field);
	if (!take_mantissa(&field, &number.mantissa, &exponent) ||
	    (!span_empty(field) && !parse_exponent(field, &exponent)))
		return (struct decimal){};
	for (; number.mantissa && !(number.mantissa % 10); exponent++)
		number.mantissa /= 10;
	number.exponent = (s16)exponent;
	number.value = (double)number.mantissa * pow(10, exponent);
	number.scientific = !span_empty(field);
	return number;
}
