// SPDX-License-Identifier: GPL-2.0
#include "counters.h"

#include <math.h>

#include "lib/base/stats.h"

#define LEAST_WORDS	64
#define MOST_WORDS	2048
/* Counts lie within this factor of their median, but for one in so many. */
#define ALIKE		2
#define RARE		32
/* Cells that are nearly all ones also make numbers that are alike, at the top of the range. */
#define TOP_SHARE	0.875

static double word_at(const u8 *data, size_t bytes, bool big_endian)
{
	double value = 0;

	for (size_t i = 0; i < bytes; i++)
		value = 256 * value + data[big_endian ? i : bytes - 1 - i];
	return value;
}

static bool words_are_alike(const struct pufkey_chip *chip, size_t bytes, bool big_endian)
{
	const size_t words = pufkey_min((chip->end - chip->start) / bytes, MOST_WORDS);
	double *value = pufkey_alloc(words, sizeof(*value)), median;
	size_t unlike = 0;

	for (size_t i = 0; i < words; i++)
		value[i] = word_at(chip->read[0]->data + chip->start + i * bytes, bytes, big_endian);
	median = pufkey_median(value, words);
	for (size_t i = 0; i < words; i++)
		unlike += value[i] > ALIKE * median || ALIKE * value[i] <= median;
	pufkey_free(value);
	return words >= LEAST_WORDS && unlike <= words / RARE && median < ldexp(TOP_SHARE, 8 * (int)bytes);
}

bool pufkey_chip_holds_counters(const struct pufkey_chip *chip)
{
	/* Fills, text and stored tables are alike too, and have better names. */
	if (2 * (pufkey_chip_count(chip, PUFKEY_FAULT_CONSTANT) +
		 pufkey_chip_count(chip, PUFKEY_FAULT_TEXT) +
		 pufkey_chip_count(chip, PUFKEY_FAULT_NOISELESS)) > chip->blocks)
		return false;
	for (size_t bytes = 2; bytes <= 4; bytes *= 2)
		if (words_are_alike(chip, bytes, false) || words_are_alike(chip, bytes, true))
			return true;
	return false;
}
