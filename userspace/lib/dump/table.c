// SPDX-License-Identifier: GPL-2.0
#include "table.h"

#include <math.h>

#define MAX_CELLS	((size_t)4 << 20)
/* No line holds this, so it stands for a file of one column. */
#define NO_DELIMITER	'\n'
/* Prose has fewer numbers than this, or fewer than one digit in so many characters. */
#define PROSE		16
/* Two samples of one oscillator differ by at most this share and this many counts. */
#define SMALL_SHARE	0.25
#define SMALL_STEP	2
#define MANY_STEPS	64

/* How well a delimiter splits a text into numbers. */
struct fit {
	size_t digits, numbers;
	size_t lines, steady_lines;	/* that end like the line above */
};

/* Takes the next field off @line, without its quotes. */
static struct span take_field(struct span *line, char delimiter)
{
	struct span field = { line->at, line->at };

	for (bool quoted = false; field.end < line->end; field.end++) {
		if (!quoted && (delimiter == ' ' ? is_blank(*field.end) : *field.end == delimiter))
			break;
		quoted ^= *field.end == '"';
	}
	line->at = field.end + (field.end < line->end);
	if (delimiter == ' ')
		*line = span_trim(*line);
	field = span_trim(field);
	if (span_length(field) >= 2 && *field.at == '"' && field.end[-1] == '"')
		return span_trim((struct span){ field.at + 1, field.end - 1 });
	return field;
}

static struct fit try_delimiter(struct span text, char delimiter)
{
	struct fit fit = {};
	double before = 0;

	for (struct span line; span_take_line(&text, &line);) {
		double last = -1;

		if (delimiter != NO_DELIMITER && !memchr(line.at, delimiter, span_length(line)))
			continue;
		while (!span_empty(line)) {
			const struct decimal number = decimal_parse(take_field(&line, delimiter));

			if (!number.text)
				continue;
			for (size_t i = 0; i < number.length; i++)
				fit.digits += is_digit(number.text[i]);
			fit.numbers++;
			last = number.value;
		}
		if (last < 0)
			continue;
		fit.lines++;
		fit.steady_lines += last > 0 && table_counts_alike(last, before);
		before = last;
	}
	return fit;
}

/*
 * Takes the first delimiter that makes numbers of as many digits as any does,
 * less one in 32 for headers. "197,186313" is one number and "197186313,197282425"
 * two: a fraction jumps about, but seven counts in eight are like the one above.
 */
static char find_delimiter(struct span text, struct fit *best)
{
	static const char delimiters[] = { ';', '\t', '|', ',', ' ', NO_DELIMITER };
	const size_t none = ARRAY_SIZE(delimiters) - 1;
	struct fit fits[ARRAY_SIZE(delimiters)];
	size_t enough;

	*best = (struct fit){};
	for (size_t i = 0; i <= none; i++) {
		fits[i] = try_delimiter(text, delimiters[i]);
		if (fits[i].digits > best->digits)
			*best = fits[i];
	}
	enough = best->digits - best->digits / 32;
	for (size_t i = 0; i < none; i++)
		if (fits[i].digits >= enough &&
		    (fits[none].digits < enough ||
		     fits[i].steady_lines > fits[i].lines - fits[i].lines / 8))
			return delimiters[i];
	return NO_DELIMITER;
}

size_t table_probe(struct span text)
{
	struct fit fit;

	find_delimiter(text, &fit);
	if (fit.numbers < PROSE || fit.digits < span_length(text) / PROSE)
		return 0;
	return fit.digits + fit.numbers;
}

/* The steps from one number to the next, in a row or in a column. */
struct steps {
	size_t all, up, down;	/* the last two count only small ones */
	size_t large;
};

static void add_step(struct steps *steps, struct decimal from, struct decimal to)
{
	if (!from.text || !to.text)
		return;
	steps->all++;
	if (fabs(to.value - from.value) > SMALL_SHARE * fmin(from.value, to.value) + SMALL_STEP) {
		steps->large++;
		return;
	}
	steps->up += to.value > from.value;
	steps->down += to.value < from.value;
}

/* A bit that flips in a byte often makes a large step, and a ramp goes only one way. */
static bool is_jitter(struct steps steps)
{
	const size_t small = steps.up + steps.down;

	return small >= MANY_STEPS && 8 * small >= steps.all && 16 * steps.large <= small &&
	       4 * steps.up > small && 4 * steps.down > small;
}

bool table_holds_samples(struct span text)
{
	struct steps across = {}, down = {};
	struct span previous = {};
	struct fit fit;
	const char delimiter = find_delimiter(text, &fit);

	for (struct span line; span_take_line(&text, &line); previous = line) {
		struct span rest = line, above = previous;
		struct decimal left = {};

		while (!span_empty(rest)) {
			const struct decimal cell = decimal_parse(take_field(&rest, delimiter));

			add_step(&across, left, cell);
			if (!span_empty(above))
				add_step(&down, decimal_parse(take_field(&above, delimiter)), cell);
			left = cell;
		}
	}
	return is_jitter(across) || is_jitter(down);
}

static bool is_summary(struct span label)
{
	static const char *const labels[] = {
		"total", "sum", "mean", "average", "avg", "median", "min", "max",
	};

	for (size_t i = 0; i < ARRAY_SIZE(labels); i++)
		if (span_length(label) == strlen(labels[i]) && span_take(&label, labels[i]))
			return true;
	return false;
}

/* Counts the rows and cells, and fills them in if there is room. */
static void split(struct table *table, struct span text)
{
	table->rows = 0;
	table->cells = 0;
	for (struct span rest = text, line; table->cells <= MAX_CELLS && span_take_line(&rest, &line);) {
		struct table_row row = { table->cell ? table->cell + table->cells : NULL, 0, 0, line.at };

		/* An empty first cell counts, so the tabs that were trimmed come back. */
		while (table->delimiter == '\t' && line.at > text.at && line.at[-1] != '\n')
			line.at--;
		for (size_t i = 0; !span_empty(line); i++) {
			const struct span field = take_field(&line, table->delimiter);

			if (span_empty(field))
				continue;
			if (!row.cells && is_summary(field))
				break;
			row.cells = i + 1;
			if (row.cell) {
				row.cell[i] = decimal_parse(field);
				row.numbers += !!row.cell[i].text;
			}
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
		return dump_fail(dump, NULL,
				 "the table is over the limit of %zu cells; keep fewer samples in a file",
				 MAX_CELLS);
	table->row = pufkey_alloc(table->rows, sizeof(*table->row));
	table->cell = pufkey_alloc(table->cells, sizeof(*table->cell));
	split(table, dump->text);
	return 0;
}

void table_free(struct table *table)
{
	pufkey_free(table->cell);
	pufkey_free(table->row);
}
