/* SPDX-License-Identifier: GPL-2.0 */
/* Delimited text as a table of numbers, in any locale's spelling. */
#ifndef PUFKEY_DUMP_TABLE_H
#define PUFKEY_DUMP_TABLE_H

#include "dump.h"

/* Exact, so that a frequency in Hz and in MHz differ only in the exponent. */
struct cell {
	u64 mantissa;		/* with no zeros at the end */
	s16 exponent;
	bool is_number;
	bool scientific;
	double value;
};

struct table_row {
	struct cell *cell;
	size_t cells;		/* up to the last that is not empty */
	size_t numbers;
	size_t line;
};

/* Empty rows, and rows of totals or means, are left out. */
struct table {
	struct table_row *row;
	size_t rows;
	struct cell *cell;
	size_t cells;
	char delimiter;
};

/* False, and a cell that is no number, unless @field is a decimal number. */
bool cell_parse(struct cell *cell, struct span field);

/* Could both be counts from one chip? */
static inline bool counts_alike(double a, double b)
{
	return a <= 3 * b && b <= 3 * a;
}

/* How many characters of @text are numbers, with the best delimiter. */
size_t table_probe(struct span text);

/* Free @table even after a failure. */
int table_parse(struct table *table, struct dump *dump);
void table_free(struct table *table);

#endif
