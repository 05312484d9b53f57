/* SPDX-License-Identifier: GPL-2.0 */
/* Small statistics of bit strings. */
#ifndef PUFKEY_STATS_H
#define PUFKEY_STATS_H

#include <pufkey/bits.h>

/* Without a population count instruction, the builtin is a slow call. */
static inline unsigned int pufkey_weight(u64 word)
{
	word -= word >> 1 & 0x5555555555555555;
	word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
	word = (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f;
	return (unsigned int)(word * 0x0101010101010101 >> 56);
}

/* The 64 bits from @bit on. They must all lie within the string. */
static inline u64 pufkey_word_at(const u8 *string, size_t bit)
{
	const u64 low = pufkey_load64(string + bit / 8);

	if (!(bit % 8))
		return low;
	return low >> bit % 8 | (u64)string[bit / 8 + 8] << (64 - bit % 8);
}

static inline size_t pufkey_min(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* SplitMix64's mixing function, for simulations and never for keys. */
static inline u64 pufkey_mix(u64 x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
	x = (x ^ x >> 27) * 0x94d049bb133111eb;
	return x ^ x >> 31;
}

/* In these two, @bytes is a multiple of 8. */
size_t pufkey_ones(const u8 *string, size_t bytes);
size_t pufkey_distance(const u8 *a, const u8 *b, size_t bytes);

/* Pearson's r of two strings of @bits bits, or 0 if either is constant. */
double pufkey_correlation(size_t bits, size_t ones_a, size_t ones_b,
			  size_t ones_both);

void pufkey_sort(double *values, size_t count);

/* The lower median, or 0 of nothing. Sorts @values. */
double pufkey_median(double *values, size_t count);

/*
 * A standard deviation that outliers do not move. It spoils @values, and sets
 * @median unless that is NULL.
 */
double pufkey_scatter(double *values, size_t count, double *median);

#endif
