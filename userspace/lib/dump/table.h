/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the delimiter of a text, and splits it into a table of numbers. */
#ifndef PUFKEY_DUMP_TABLE_H
#define PUFKEY_DUMP_TABLE_H

#include "decimal.h"
#include "output.h"

struct table_row {
	struct decimal *cell;
	size_t cells;		/* up to the last that is not empty */
	size_t numbers;
	const char *line;
};

/* Empty rows, and rows of totals or means, are left out. */
struct table {
	struct table_row *row;
	struct decimal *cell;
	size_t rows, cells;
	char delimiter;
};

/* The oscillators of one chip are well within a factor of three of each other. */
static inline bool table_counts_alike(double a, double b)
{
	return a <= 3 * b && b <= 3 * a;
}

/* Returns how many characters of @text are numbers, with the best delimiter. */
size_t table_probe(struct span text);

/* Do the numbers along each row, or down each column, jitter as the samples of a count do? */
bool table_holds_samples(struct span text);

/* After a failure there is nothing to free. */
int table_parse(struct table *table, struct dump *dump);
void table_free(struct table *table);

#endif
