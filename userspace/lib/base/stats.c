// SPDX-License-Identifier: GPL-2.0
#include "stats.h"

#include <math.h>
#include <stdlib.h>

size_t pufkey_ones(const u8 *string, size_t bytes)
{
	size_t ones = 0;

	for (size_t at = 0; at < bytes; at += 8)
		ones += pufkey_weight(pufkey_load64(string + at));
	return ones;
}

size_t pufkey_distance(const u8 *a, const u8 *b, size_t bytes)
{
	size_t distance = 0;

	for (size_t at = 0; at < bytes; at += 8)
		distance += pufkey_weight(pufkey_load64(a + at) ^
					  pufkey_load64(b + at));
	return distance;
}

double pufkey_correlation(size_t bits, size_t ones_a, size_t ones_b,
			  size_t ones_both)
{
	const double n = (double)bits, a = (double)ones_a, b = (double)ones_b;
	const double variance = a * (n - a) * b * (n - b);

	if (variance <= 0)
		return 0;
	return (n * (double)ones_both - a * b) / sqrt(variance);
}

static int ascending(const void *a, const void *b)
{
	const double x = *(const double *)a, y = *(const double *)b;

	return (x > y) - (x < y);
}

void pufkey_sort(double *values, size_t count)
{
	qsort(values, count, sizeof(*values), ascending);
}

double pufkey_median(double *values, size_t count)
{
	if (!count)
		return 0;
	pufkey_sort(values, count);
	return values[(count - 1) / 2];
}

/* The median absolute deviation of a Gaussian. */
#define MAD_OF_GAUSSIAN 0.6745

double pufkey_scatter(double *values, size_t count, double *median)
{
	const double middle = pufkey_median(values, count);

	if (median)
		*median = middle;
	for (size_t i = 0; i < count; i++)
		values[i] = fabs(values[i] - middle);
	return pufkey_median(values, count) / MAD_OF_GAUSSIAN;
}
