// SPDX-License-Identifier: GPL-2.0
/* Splits the rows of a listing, and works out their layout. */
#include "row.h"

/* Without a colon, a shorter number at the start of a line is data. */
#define MIN_BARE_ADDRESS_DIGITS 4

/* Bytes in a group of so many hex or, for od, octal digits; else 0. */
static size_t group_bytes(size_t digits, unsigned int *radix)
{
	for (size_t bytes = 1; bytes <= 16; bytes *= 2) {
		*radix = digits == 2 * bytes ? 16 : 8;
		if (digits == 2 * bytes ||
		    (bytes <= 8 && digits == DIV_ROUND_UP(8 * bytes, 3)))
			return bytes;
	}
	return 0;
}

static bool take_address(struct row *row, struct span *line)
{
	struct span rest;

	row->address_0x = span_take_0x(line);
	row->address = span_take_hex(line);
	if (span_empty(row->address) || span_length(row->address) > 16)
		return false;
	rest = *line;
	span_skip_blanks(&rest);
	if (row->address_0x && span_take(&rest, '<')) {
		const char *end = memmem(rest.at, span_length(rest), ">:", 2);

		if (!end)
			return false;
		rest.at = end + 1;
	}
	row->colon = span_take(&rest, ':') || span_take(&rest, '=');
	if (row->colon)
		*line = rest;
	else if (span_length(row->address) < MIN_BARE_ADDRESS_DIGITS)
		return false;
	return span_empty(*line) || is_blank(*line->at);
}

struct span row_take_group(struct span *groups)
{
	span_skip_blanks(groups);
	span_take_0x(groups);
	return span_take_hex(groups);
}

/*
 * The text column can look like hex. It is told from the groups by a wider
 * gap before it, and by having no more than a character for each byte.
 */
static bool is_column(const struct row *row, struct span rest, size_t gap,
		      size_t usual_gap)
{
	const size_t bytes = (row->count * row->digits + row->tail_digits) / 2;

	if (*rest.at == '|' || *rest.at == '>' || *rest.at == '#')
		return span_length(rest) <= bytes + 2;
	return gap > usual_gap && span_length(rest) <= bytes;
}

bool row_parse(struct row *row, struct span line)
{
	size_t usual_gap = 1;

	*row = (struct row){ .binary = true };
	line = span_skip_prompt(line);
	if (!take_address(row, &line))
		return false;
	row->groups = (struct span){ line.at, line.at };
	row->column = (struct span){ line.end, line.end };
	while (!span_empty(line)) {
		const size_t gap = span_skip_blanks(&line);
		struct span digits;

		if (row->count == 1 && span_length(line) >= row->digits)
			usual_gap = gap;
		if (row->count && is_column(row, line, gap, usual_gap)) {
			row->column = line;
			return true;
		}
		digits = row_take_group(&line);
		if (!row->count)
			row->digits = span_length(digits);
		if (span_empty(digits) || row->tail_digits ||
		    span_length(digits) > row->digits ||
		    (!span_empty(line) && !is_blank(*line.at))) {
			row->garbage = true;
			return true;
		}
		if (span_length(digits) == row->digits)
			row->count++;
		else
			row->tail_digits = span_length(digits);
		row->binary = row->binary && span_only(digits, "01");
		row->groups.end = line.at;
	}
	/* Only xxd has a short group, and it always has the column. */
	row->garbage = row->tail_digits;
	return true;
}

bool row_addressed_like(const struct row *row, const struct row *model)
{
	return row->colon == model->colon &&
	       row->address_0x == model->address_0x &&
	       span_length(row->address) >= span_length(model->address);
}

static bool is_whole(const struct row *row)
{
	unsigned int radix;

	return row->count && !row->garbage && group_bytes(row->digits, &radix);
}

static bool follows(const struct row *row, const struct row *before,
		    unsigned int radix, size_t bytes)
{
	u64 from, to;

	return span_number(before->address, radix, &from) &&
	       span_number(row->address, radix, &to) && to - from == bytes;
}

/* The ways to read a listing, of which the addresses bear one out. */
static const struct {
	unsigned int address_radix;
	bool binary;
} readings[] = { { 16, false }, { 8, false }, { 10, false }, { 16, true } };

struct survey {
	size_t votes[ARRAY_SIZE(readings)];
	size_t pairs, chained;
	struct row first_chained, longest;
	bool starred;
};

static void survey_pair(struct survey *survey, const struct row *before,
			const struct row *row)
{
	unsigned int radix;
	const size_t bytes = group_bytes(before->digits, &radix);
	bool chained = false;

	for (size_t i = 0; i < ARRAY_SIZE(readings); i++) {
		if (readings[i].binary && !(before->binary && before->digits == 8))
			continue;
		if (follows(row, before, readings[i].address_radix,
			    before->count * (readings[i].binary ? 1 : bytes))) {
			survey->votes[i]++;
			chained = true;
		}
	}
	survey->pairs++;
	if (chained && !survey->chained++)
		survey->first_chained = *before;
}

static void survey_text(struct survey *survey, struct span text)
{
	struct lines lines = lines_of(text);
	struct row before = {}, row;

	while (lines_next(&lines)) {
		if (span_is(lines.line, "*") && is_whole(&before))
			survey->starred |= span_length(before.address) !=
					   before.digits;
		if (!row_parse(&row, lines.line))
			row = (struct row){};
		else if (is_whole(&before))
			survey_pair(survey, &before, &row);
		if (is_whole(&row) && row.count * row.digits >
		    survey->longest.count * survey->longest.digits)
			survey->longest = row;
		before = row;
	}
}

size_t row_count_claimed(struct span text, const struct row *model)
{
	struct lines lines = lines_of(text);
	size_t claimed = 0;
	struct row row;

	while (lines_next(&lines))
		if (row_parse(&row, lines.line) &&
		    row_addressed_like(&row, model))
			claimed += span_length(lines.line);
	return claimed;
}

bool layout_find(struct layout *layout, struct span text, bool prefer_octal)
{
	struct survey survey = {};
	size_t best;

	survey_text(&survey, text);
	if (survey.chained > survey.pairs / 4)
		layout->model = survey.first_chained;
	else if (survey.longest.colon || survey.starred)
		layout->model = survey.longest;
	else
		return false;
	layout->group_bytes = group_bytes(layout->model.digits, &layout->radix);

	/*
	 * There are no votes if every row is followed by "*". Of the tools with
	 * seven digits in an address, hexdump prints 16-bit hex, and od the rest.
	 */
	best = span_length(layout->model.address) == 7 && !layout->model.colon &&
	       (prefer_octal || layout->model.digits != 4);
	for (size_t i = 0; i < ARRAY_SIZE(readings); i++)
		if (survey.votes[i] > survey.votes[best])
			best = i;
	layout->address_radix = readings[best].address_radix;
	if (readings[best].binary && layout->model.digits == 8) {
		layout->radix = 2;
		layout->group_bytes = 1;
	}
	return true;
}
