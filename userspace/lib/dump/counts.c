// SPDX-License-Identifier: GPL-2.0
/*
 * Ring-oscillator counts: finds their block in a table, among titles, headers
 * and row labels, and makes a window of counters from each sample.
 */
#include <math.h>
#include <uapi/pufkey_model.h>

#include "readers.h"
#include "table.h"

/* The largest count is scaled by a power of ten to have this many digits. */
#define COUNTER_DIGITS	9
/* So many numbers do not count up by one, or lie together, by chance. */
#define MANY		8
/* Oscillators differ at least this many times as much as the samples of one. */
#define CONTRAST	3
/* A median takes at most this many counts: all of a sample, with its labels. */
#define MEDIAN_OF	(PUFKEY_MAX_OSCILLATORS + MANY)

struct block {
	struct dump *dump;
	const struct table *table;
	const struct table_row *model;	/* a row from the middle of the data */
	const struct decimal *typical;
	bool scattered;			/* the oscillators are too unlike for it to tell damage */
	size_t top, rows;
	size_t left, columns;
};

static const struct decimal *cell_of(const struct table_row *row, size_t column)
{
	static const struct decimal empty;

	return column < row->cells ? &row->cell[column] : &empty;
}

static const struct decimal *cell_at(const struct block *block, size_t row,
				  size_t column)
{
	return cell_of(&block->table->row[block->top + row], block->left + column);
}

static bool is_count(const struct block *block, const struct decimal *cell)
{
	return cell->text &&
	       (block->scattered || table_counts_alike(cell->value, block->typical->value));
}

/* A header may number the columns. */
static bool counts_up(const struct table_row *row)
{
	size_t steps = 0;

	for (size_t i = 1; i < row->cells; i++)
		steps += row->cell[i].value - row->cell[i - 1].value == 1;
	return steps >= MANY && steps + 2 >= row->numbers;
}

/* A row that numbers the columns weighs less than any row of counts. */
static size_t weight_of(const struct table_row *row)
{
	return counts_up(row) ? 1 : 2 * row->numbers;
}

/* The row that holds the middle number, or the next if that one has more. */
static const struct table_row *find_model(const struct table *table)
{
	const struct table_row *model = NULL;
	size_t total = 0, seen = 0, i;

	for (i = 0; i < table->rows; i++)
		total += weight_of(&table->row[i]);
	for (i = 0; i < table->rows && seen <= total / 2; i++) {
		model = &table->row[i];
		seen += weight_of(model);
	}
	if (!total)
		return NULL;
	if (i < table->rows && weight_of(model + 1) > weight_of(model))
		return model + 1;
	return model;
}

/* Does nearly every number in the column exceed the one above by @step? */
static bool column_steps(const struct table *table, size_t column, double step)
{
	size_t pairs = 0, steps = 0;

	for (size_t i = 1; i < table->rows; i++) {
		const struct decimal *above = cell_of(&table->row[i - 1], column);
		const struct decimal *cell = cell_of(&table->row[i], column);

		if (!above->text || !cell->text)
			continue;
		pairs++;
		steps += cell->value - above->value == step;
	}
	return pairs >= MANY && steps >= pairs - pairs / MANY;
}

/* Puts @cell among the @count in @sorted, if it is a number. */
static bool insert(const struct decimal **sorted, size_t count, const struct decimal *cell)
{
	if (!cell->text)
		return false;
	for (; count && sorted[count - 1]->value > cell->value; count--)
		sorted[count] = sorted[count - 1];
	sorted[count] = cell;
	return true;
}

/* The median of the model row if it is long, else of its last column. */
static const struct decimal *find_typical(const struct block *block, size_t last)
{
	const struct decimal *sorted[MEDIAN_OF] = { &block->model->cell[last] };
	size_t count = 0;

	for (size_t i = 0; i <= last && count < MEDIAN_OF; i++)
		count += insert(sorted, count, &block->model->cell[i]);
	if (count < MANY) {
		count = 0;
		for (size_t i = 0; i < block->table->rows && count < MEDIAN_OF; i++)
			count += insert(sorted, count, cell_of(&block->table->row[i], last));
	}
	return sorted[count / 2];
}

/* Damage is rare. Many unlike counts, each with samples that agree, are the chip's own. */
static bool is_scattered(const struct block *block, size_t last)
{
	size_t in_row = 0, in_column = 0;

	for (size_t i = 0; i <= last; i++)
		in_row += block->model->cell[i].text && !is_count(block, &block->model->cell[i]);
	for (size_t i = 0; i < block->table->rows; i++) {
		const struct decimal *cell = cell_of(&block->table->row[i], last);

		in_column += cell->text && !is_count(block, cell);
	}
	return (in_row > MANY || in_column > MANY) && table_holds_samples(block->dump->text);
}

/* A label is text, a running number, a chip's number, or the time of a sample. */
static bool is_label_column(const struct block *block, size_t column)
{
	const struct decimal *cell = &block->model->cell[column];

	if (!cell->text || column_steps(block->table, column, 1))
		return true;
	return !is_count(block, cell) &&
	       (block->model->numbers > PUFKEY_MIN_OSCILLATORS ||
		column_steps(block->table, column, 0));
}

static int find_columns(struct block *block)
{
	const struct table_row *model = block->model;
	size_t end = model->cells;

	/* Notes and a running number may also follow the counts. */
	while (!model->cell[end - 1].text)
		end--;
	if (model->numbers > 1 && column_steps(block->table, end - 1, 1))
		for (end--; !model->cell[end - 1].text;)
			end--;
	block->typical = find_typical(block, end - 1);
	block->scattered = is_scattered(block, end - 1);
	while (block->left + 1 < end &&
	       (!model->cell[block->left].text ||
		(block->left < MANY && is_label_column(block, block->left))))
		block->left++;
	block->columns = end - block->left;
	if (block->table->delimiter == ',' && end == 2 && block->left &&
	    column_steps(block->table, 0, 0))
		return dump_fail(block->dump, model->line,
				 "ambiguous: the comma may be a decimal mark or a delimiter; use decimal points, or delete the first column");
	return 0;
}

/* A damaged row still has mostly counts; a header has none, or counts up. */
static bool is_data_row(const struct block *block, const struct table_row *row)
{
	const size_t end = block->left + block->columns;
	size_t counts = 0;

	for (size_t i = block->left; i < end && i < row->cells; i++)
		counts += is_count(block, &row->cell[i]);
	return !counts_up(row) && (counts >= MANY || counts > block->columns / 2);
}

static void find_rows(struct block *block)
{
	const struct table_row *row = block->table->row;
	size_t end = block->table->rows;

	while (&row[block->top] < block->model &&
	       !is_data_row(block, &row[block->top]))
		block->top++;
	while (&row[end - 1] > block->model && !is_data_row(block, &row[end - 1]))
		end--;
	block->rows = end - block->top;
}

static bool holds_bytes(const struct table_row *row)
{
	for (size_t i = 0; i < row->cells; i++)
		if (!row->cell[i].text || row->cell[i].length >= sizeof("255") ||
		    row->cell[i].value > UINT8_MAX)
			return false;
	return true;
}

static int check_row(const struct block *block, const struct table_row *row)
{
	const size_t end = block->left + block->columns;

	for (size_t i = block->left; i < end || i < row->cells; i++) {
		const struct decimal *cell = cell_of(row, i);

		if (i >= end && is_count(block, cell) &&
		    !cell_of(block->model, i)->text)
			return dump_fail(block->dump, row->line,
					 "column %zu is beyond the end of the other rows; give every row the same length",
					 i + 1);
		if (i < end && !cell->text)
			return dump_fail(block->dump, row->line,
					 "column %zu is missing or not a positive number; mend it, and keep one table of counts in the file",
					 i + 1);
		if (i < end && !is_count(block, cell))
			return dump_fail(block->dump, row->line,
					 "column %zu holds %.*s, unlike the counts of about %.*s around it; mend it, or if this is memory, %s",
					 i + 1, cell->length, cell->text, block->typical->length,
					 block->typical->text,
					 holds_bytes(row) ? "give {format} decimal" : "dump it in hex");
	}
	return 0;
}

/* Samples of one oscillator lie closer together than those of two. */
static enum dump_hint weigh_orientation(const struct block *block)
{
	double down = 0, across = 0;

	for (size_t row = 1; row < block->rows; row++) {
		for (size_t column = 1; column < block->columns; column++) {
			const double value = cell_at(block, row, column)->value;

			down += fabs(value - cell_at(block, row - 1, column)->value);
			across += fabs(value - cell_at(block, row, column - 1)->value);
		}
	}
	if (down > CONTRAST * across)
		return DUMP_OSCILLATOR_ROWS;
	return across > CONTRAST * down ? DUMP_OSCILLATOR_COLUMNS : DUMP_DETECTED;
}

static int find_orientation(const struct block *block, bool *by_row)
{
	const char *line = block->table->row[block->top].line;
	enum dump_hint hint = block->dump->hint;
	const bool rows_valid = dump_oscillators_valid(block->rows);

	if (hint != DUMP_OSCILLATOR_ROWS && hint != DUMP_OSCILLATOR_COLUMNS) {
		hint = rows_valid ? DUMP_OSCILLATOR_ROWS : DUMP_OSCILLATOR_COLUMNS;
		if (block->rows >= PUFKEY_MIN_OSCILLATORS - 1 &&
		    block->columns >= PUFKEY_MIN_OSCILLATORS - 1 &&
		    (rows_valid || dump_oscillators_valid(block->columns)))
			hint = weigh_orientation(block);
	}
	if (hint == DUMP_DETECTED)
		return dump_fail(block->dump, line,
				 "ambiguous: the oscillators may be the %zu rows or the %zu columns; give {format} csv-rows or {format} csv-columns",
				 block->rows, block->columns);
	*by_row = hint == DUMP_OSCILLATOR_ROWS;
	if (!dump_oscillators_valid(*by_row ? block->rows : block->columns))
		return dump_fail(block->dump, line,
				 "the table that starts here has %zu x %zu counts, but the number of oscillators must be a power of two from %d to %d; check for lost or extra ones",
				 block->rows, block->columns,
				 PUFKEY_MIN_OSCILLATORS, PUFKEY_MAX_OSCILLATORS);
	return 0;
}

/* Scales the counts by a power of ten, and stores them sample by sample. */
static int put_samples(const struct block *block, bool by_row)
{
	const size_t cells = block->rows * block->columns;
	const struct decimal *largest = cell_at(block, 0, 0);
	struct dump *dump = block->dump;
	bool rounded = true;
	int scale;

	for (size_t i = 0; i < cells; i++) {
		const struct decimal *cell = cell_at(block, i / block->columns, i % block->columns);

		if (cell->value > largest->value)
			largest = cell;
		rounded &= cell->scientific && cell->mantissa < 1000;
	}
	if (rounded)
		return dump_fail(dump, block->model->line,
				 "the counts were rounded to three digits, as in 1.97E+08; export them again with every digit");
	scale = COUNTER_DIGITS - largest->exponent;
	for (u64 rest = largest->mantissa; rest; rest /= 10)
		scale--;

	dump->counters = true;
	dump->reads = by_row ? block->columns : block->rows;
	for (size_t i = 0; i < cells; i++) {
		const struct decimal *cell = by_row ?
			cell_at(block, i % block->rows, i / block->rows) :
			cell_at(block, i / block->columns, i % block->columns);
		const double count = cell->mantissa ?
			(double)cell->mantissa * pow(10, cell->exponent + scale) : 0;

		if (dump_put_word(dump, (u64)llround(count), PUFKEY_COUNTER_BYTES, false))
			return -1;
	}
	return 0;
}

static int read_table(struct dump *dump, const struct table *table)
{
	struct block block = { dump, table, .model = find_model(table) };
	bool by_row;

	if (!block.model)
		return 0;
	if (find_columns(&block))
		return -1;
	find_rows(&block);
	for (size_t i = 0; i < block.rows; i++)
		if (check_row(&block, &table->row[block.top + i]))
			return -1;
	return find_orientation(&block, &by_row) ? -1 : put_samples(&block, by_row);
}

static int counts_read(struct dump *dump)
{
	struct table table;
	int result;

	if (table_parse(&table, dump))
		return -1;
	result = read_table(dump, &table);
	table_free(&table);
	return result;
}

const struct dump_reader dump_counts = { table_probe, counts_read };
