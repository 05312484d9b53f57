// SPDX-License-Identifier: GPL-2.0
#include "row.h"

/* Without a colon, a shorter number at the start of a line is a value. */
#define MIN_ADDRESS_DIGITS	4
#define MAX_ADDRESS_DIGITS	16

struct span row_skip_prompt(struct span line)
{
	const char *end = memchr(line.at, ' ', span_length(line));

	if (span_take(&line, "(gdb) "))
		return span_trim(line);
	/* Comments, addresses and records start in these ways, and prompts do not. */
	if (!end || *line.at == '#' || is_digit(*line.at) || *line.at == ':' ||
	    !strchr(">#$", end[-1]))
		return line;
	return span_trim((struct span){ end, line.end });
}

struct span row_skip_label(struct span line)
{
	struct span label = span_head(line, ROW_MAX_PROMPT);

	/* What could be an address or values is not enough for a label. */
	span_skip(&label, "0123456789abcdefABCDEFxX \t");
	for (size_t i = 1; i < span_length(label) && label.at + i + 1 < line.end; i++)
		if (strchr(":=>#$", label.at[i]) && is_blank(label.at[i + 1]))
			return (struct span){ label.at + i + 1, line.end };
	return line;
}

/*
 * Takes "ADDRESS", "ADDRESS:", "ADDRESS =", gdb's "0xADDRESS <symbol>:" or
 * devmem2's "0xADDRESS (0xMAPPED):". Before a lone value, any separator will do.
 */
static bool take_address(struct row *row, struct span *line)
{
	struct span rest, value;

	row->address_0x = span_take(line, "0x");
	row->address = span_take_hex(line);
	if (span_empty(row->address) || span_length(row->address) > MAX_ADDRESS_DIGITS)
		return false;
	rest = span_trim(*line);
	if (row->address_0x && (span_peek(rest) == '<' || span_peek(rest) == '(')) {
		rest.at = span_find(rest, *rest.at == '<' ? ">:" : "):");
		if (!rest.at)
			return false;
		rest.at++;
	}
	row->colon = span_take(&rest, ":") || span_take(&rest, "=");
	if (row->colon)
		*line = rest;
	value = rest;
	span_skip(&value, ",;-> \t");
	if (span_only((struct span){ rest.at, value.at }, " \t") &&
	    (row->colon || span_length(row->address) >= MIN_ADDRESS_DIGITS) &&
	    (span_empty(*line) || is_blank(*line->at)))
		return true;
	row->loose = true;
	*line = value;
	span_take(&value, "0x");
	return !span_empty(span_take_hex(&value)) && span_empty(value);
}

static bool is_separator(char c, const struct notation *notation)
{
	return is_blank(c) ||
	       (!notation->listing && (c == ',' || c == ';' || c == '"' || c == '\''));
}

static size_t skip_separators(struct span *line, const struct notation *notation)
{
	size_t gap = 0;

	for (; is_separator(span_peek(*line), notation); line->at++)
		gap++;
	return gap;
}

/* It is inline because row_split() calls it for every byte of a dump. */
inline struct span row_take_value(struct span *values, const struct notation *notation)
{
	const struct span none = { values->at, values->at };
	struct span rest = *values, digits;
	bool marked;

	skip_separators(&rest, notation);
	marked = span_take(&rest, notation->mark) ||
		 (!notation->listing && notation->radix == 16 && span_take(&rest, "\\x"));
	digits = span_take_hex(&rest);
	for (const char *at = digits.at; notation->radix < 16 && at < digits.end; at++)
		if (digit_value(*at) >= notation->radix)
			return none;
	if (!span_empty(rest) && !is_separator(*rest.at, notation)) {
		/* Bytes may also be joined, as in "2b:b2", "2B-B2" and "\x2b\xb2". */
		const bool joined = span_length(digits) == 2 && span_length(rest) > 2 &&
				    (*rest.at == ':' || *rest.at == '-') && is_hex(rest.at[1]);

		if (notation->listing || !(joined || (marked && *rest.at == '\\')))
			return none;
		rest.at += joined;
	}
	if (!span_empty(digits))
		*values = rest;
	return digits;
}

static void count_value(struct row *row, struct span digits, bool marked)
{
	const size_t width = span_length(digits);
	struct tally *tally = &row->tally;
	bool binary = true;

	if (!tally->count)
		row->width = width;
	if (width > row->widest)
		row->widest = width;
	row->even += row->even == tally->count && width == row->width;
	tally->count++;
	tally->digits += width;
	tally->marked += marked;
	tally->zero_led += width > 1 && *digits.at == '0';
	for (; digits.at < digits.end; digits.at++) {
		binary &= *digits.at <= '1';
		tally->lower += *digits.at >= 'a';
		tally->upper += *digits.at >= 'A' && *digits.at < 'a';
	}
	tally->binary += binary;
}

/*
 * The text column can look like hex. It is told from the values by a frame or a
 * wider gap before it, and by having no more than a character for each byte.
 */
static bool is_column(const struct row *row, struct span rest, bool wider_gap)
{
	const bool framed = *rest.at == '|' || *rest.at == '>' || *rest.at == '#';

	return row->tally.count && (framed || wider_gap) &&
	       span_length(rest) <= row->tally.digits / 2 + (framed ? 2 : 0);
}

bool row_split(struct row *row, struct span line, const struct notation *notation)
{
	size_t usual_gap = 1;

	*row = (struct row){ .line = line };
	if (notation->listing && !take_address(row, &line))
		return false;
	row->values = (struct span){ line.at, line.at };
	for (size_t gap; gap = skip_separators(&line, notation), !span_empty(line);) {
		const char *start = line.at;
		struct span digits;

		if (row->even == 1 && span_length(line) >= row->width)
			usual_gap = gap;
		/* Zephyr prints a column beside bytes that have no address. */
		if ((notation->listing || (*line.at == '|' && row->width == 2)) &&
		    is_column(row, line, gap > usual_gap)) {
			row->column = line;
			return true;
		}
		digits = row_take_value(&line, notation);
		if (span_empty(digits))
			break;
		count_value(row, digits, digits.at != start);
		row->values.end = line.at;
	}
	row->rest = line;
	return true;
}
