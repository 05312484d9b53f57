// SPDX-License-Identifier: GPL-2.0
/* Finds the delimiter, and splits the text into cells. */
#include "table.h"

#include <stdlib.h>

#define MAX_CELLS	((size_t)4 << 20)
/* A file of one column: no line holds this. */
#define NO_DELIMITER	'\n'
/* Fewer numbers than this are prose. */
#define MIN_NUMBERS	16

struct fields {
	struct span rest;
	char delimiter;
	bool done;
};

static bool is_delimiter(const struct fields *fields, char c)
{
	return c == fields->delimiter ||
	       (fields->delimiter == ' ' && is_blank(c));
}

static bool next_field(struct fields *fields, struct span *field)
{
	struct span *rest = &fields->rest;
	bool quoted = false;

	if (fields->done)
		return false;
	if (fields->delimiter == ' ')
		span_skip_blanks(rest);
	field->at = rest->at;
	for (; rest->at < rest->end; rest->at++) {
		if (!quoted && is_delimiter(fields, *rest->at))
			break;
		quoted ^= *rest->at == '"';
	}
	field->end = rest->at;
	fields->done = span_empty(*rest);
	if (!fields->done)
		rest->at++;
	*field = span_trim(*field);
	if (span_length(*field) >= 2 && *field->at == '"' && field->end[-1] == '"')
		*field = span_trim((struct span){ field->at + 1, field->end - 1 });
	return true;
}

struct fit {
	size_t digits, numbers;
	size_t lines, steady_lines;	/* that end like the line above */
};

static size_t count_digits(struct span field)
{
	size_t digits = 0;

	for (; field.at < field.end; field.at++)
		digits += is_digit(*field.at);
	return digits;
}

static struct fit try_delimiter(struct span text, char delimiter)
{
	struct lines lines = lines_of(text);
	struct fit fit = {};
	double before = 0;

	while (lines_next(&lines)) {
		struct fields fields = { lines.line, delimiter, false };
		struct span field;
		struct cell cell;
		double last = -1;

		if (delimiter != NO_DELIMITER &&
		    !memchr(lines.line.at, delimiter, span_length(lines.line)))
			continue;
		while (next_field(&fields, &field)) {
			if (!cell_parse(&cell, field))
				continue;
			fit.digits += count_digits(field);
			fit.numbers++;
			last = cell.value;
		}
		if (last < 0)
			continue;
		fit.lines++;
		fit.steady_lines += last > 0 && counts_alike(last, before);
		before = last;
	}
	return fit;
}

static bool as_good(const struct fit *fit, const struct fit *best)
{
	return fit->digits >= best->digits - best->digits / 32;
}

/*
 * The first delimiter that makes numbers of about as many digits as any does.
 * "197,186313" is one number and "197186313,197282425" two: the digits of a
 * fraction jump about from line to line, and those of a count do not.
 */
static char find_delimiter(struct span text, struct fit *best)
{
	static const char delimiters[] = { ';', '\t', '|', ',', ' ', NO_DELIMITER };
	struct fit fits[ARRAY_SIZE(delimiters)];
	const size_t none = ARRAY_SIZE(delimiters) - 1;

	*best = (struct fit){};
	for (size_t i = 0; i <= none; i++) {
		fits[i] = try_delimiter(text, delimiters[i]);
		if (fits[i].digits > best->digits)
			*best = fits[i];
	}
	for (size_t i = 0; i < none; i++) {
		const struct fit *fit = &fits[i];

		if (as_good(fit, best) &&
		    (!as_good(&fits[none], best) ||
		     fit->steady_lines > fit->lines - fit->lines / 8))
			return delimiters[i];
	}
	return NO_DELIMITER;
}

size_t table_probe(struct span text)
{
	struct fit fit;

	find_delimiter(text, &fit);
	/* Prose has numbers too, but they are a small part of it. */
	if (fit.numbers < MIN_NUMBERS || fit.digits < span_length(text) / 16)
		return 0;
	return fit.digits + fit.numbers;
}

static bool is_summary(struct span label)
{
	static const char *const labels[] = {
		"total", "sum", "mean", "average", "avg", "median", "min", "max",
	};

	for (size_t i = 0; i < ARRAY_SIZE(labels); i++)
		if (span_is(label, labels[i]))
			return true;
	return false;
}

/* An empty first cell counts, so the tabs that were trimmed come back. */
static struct span untrimmed(struct span line, struct span text, char delimiter)
{
	while (delimiter == '\t' && line.at > text.at && line.at[-1] != '\n')
		line.at--;
	return line;
}

/* Counts the rows and cells, and fills them in if there is room. */
static void split(struct table *table, struct span text)
{
	struct lines lines = lines_of(text);

	table->rows = 0;
	table->cells = 0;
	while (table->cells <= MAX_CELLS && lines_next(&lines)) {
		struct fields fields = {
			untrimmed(lines.line, text, table->delimiter),
			table->delimiter, false
		};
		struct table_row row = { .line = lines.number };
		struct span field;

		if (table->cell)
			row.cell = table->cell + table->cells;
		for (size_t i = 0; next_field(&fields, &field); i++) {
			if (span_empty(field))
				continue;
			if (!row.cells && is_summary(field))
				break;
			row.cells = i + 1;
			if (row.cell)
				row.numbers += cell_parse(&row.cell[i], field);
		}
		if (row.cells && table->row)
			table->row[table->rows] = row;
		table->rows += row.cells > 0;
		table->cells += row.cells;
	}
}

int table_parse(struct table *table, struct dump *dump)
{
	struct fit fit;

	*table = (struct table){ .delimiter = find_delimiter(dump->text, &fit) };
	split(table, dump->text);
	if (table->cells > MAX_CELLS)
		return dump_fail(dump, 0,
				 "the table is over the limit of %zu cells; keep fewer samples in a file",
				 MAX_CELLS);
	table->row = pufkey_alloc(table->rows, sizeof(*table->row));
	table->cell = pufkey_alloc(table->cells, sizeof(*table->cell));
	split(table, dump->text);
	return 0;
}

void table_free(struct table *table)
{
	pufkey_free_secret(table->cell, table->cells * sizeof(*table->cell));
	free(table->row);
}
