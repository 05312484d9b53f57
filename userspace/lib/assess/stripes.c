// SPDX-License-Identifier: GPL-2.0
#include "stripes.h"

#include <math.h>

#include "lib/base/memory.h"
#include "lib/base/stats.h"

/* So many cells tell strong stripes apart, and no one of them sways its own verdict. */
#define SAMPLE_CELLS	32
/* Biases are alike within the first or the second number of standard deviations, or this share. */
#define DEVIATIONS	2.5
#define PROOF		4.5
#define SLIGHT		0.05

/* Stripes of a longer period than this, in bits, are wide enough to show at a lag of 1. */
#define SHORT_PERIOD	256
/* A cell's bias is taken from this many others on each side. */
#define REACH		8

/* Any short period has a multiple within this many bytes, or comes close to one. */
#define MAX_STEP	128
#define STEP_SAMPLE	512
/* A step stands out if it brings the distance down to this share, which chance does not. */
#define STANDS_OUT	0.85
/* A string that comes this close to itself repeats, and its copies say nothing of its bias. */
#define REPEATS		0.15

/* Of the difference between two biases. */
static double error_of(const struct pufkey_stripes *stripes, size_t bits)
{
	const size_t rounds = bits / stripes->period;

	return sqrt(0.5 / (double)(rounds * stripes->width));
}

void pufkey_stripes_init(struct pufkey_stripes *stripes, const u8 *string, size_t bits,
			 size_t period)
{
	size_t rounds;

	*stripes = (struct pufkey_stripes){ .period = period };
	if (!period)
		return;
	rounds = bits / period;
	stripes->width = pufkey_min(DIV_ROUND_UP(SAMPLE_CELLS, rounds), period);
	stripes->tolerance = fmax(SLIGHT, DEVIATIONS * error_of(stripes, bits));
	stripes->ones = pufkey_alloc(3 * period + 1, 2 * sizeof(u32));
	stripes->cells = stripes->ones + 3 * period + 1;
	for (size_t phase = 0; phase < 3 * period; phase++) {
		stripes->ones[phase + 1] = stripes->ones[phase];
		stripes->cells[phase + 1] = stripes->cells[phase];
		for (size_t cell = phase % period; cell < bits; cell += period) {
			stripes->ones[phase + 1] += pufkey_bit(string, cell);
			stripes->cells[phase + 1]++;
		}
	}
}

void pufkey_stripes_demand_proof(struct pufkey_stripes *stripes, size_t bits)
{
	if (stripes->period)
		stripes->tolerance = fmax(SLIGHT, PROOF * error_of(stripes, bits));
}

void pufkey_stripes_free(struct pufkey_stripes *stripes)
{
	pufkey_free(stripes->ones);
}

static double bias_from(const struct pufkey_stripes *stripes, size_t phase)
{
	const size_t end = phase + stripes->width;

	return (double)(stripes->ones[end] - stripes->ones[phase]) /
	       (stripes->cells[end] - stripes->cells[phase]);
}

/* Looking outward from the pair, an edge between its cells shows at its full height. */
bool pufkey_stripes_alike(const struct pufkey_stripes *stripes, size_t a, size_t b)
{
	const size_t period = stripes->period;

	return !period || fabs(bias_from(stripes, a % period + period + 1 - stripes->width) -
			       bias_from(stripes, b % period)) <= stripes->tolerance;
}

static size_t likest_lag(const u8 *string, size_t bits)
{
	size_t best = 1, least = bits;

	for (size_t lag = 1; lag <= pufkey_min(SHORT_PERIOD, bits / 4); lag++) {
		size_t distance = 0;

		for (size_t at = 0; at + 64 + pufkey_min(SHORT_PERIOD, bits / 4) <= bits; at += 64)
			distance += pufkey_weight(pufkey_word_at(string, at) ^
						  pufkey_word_at(string, at + lag));
		if (distance < least) {
			least = distance;
			best = lag;
		}
	}
	return best;
}

static double bias_around(const u8 *string, size_t bits, size_t cell, size_t lag)
{
	double ones = 0, cells = 0;

	for (size_t other = cell - pufkey_min(cell / lag, REACH) * lag;
	     other < bits && other <= cell + REACH * lag; other += lag) {
		if (other != cell) {
			ones += pufkey_bit(string, other);
			cells++;
		}
	}
	return ones / cells;
}

double pufkey_stripes_equal_bytes(const u8 *string, size_t bytes)
{
	const size_t lag = likest_lag(string, 8 * bytes);
	double earlier[256] = {}, equal = 0;

	for (size_t i = 0; i < bytes; i++) {
		double chance[256] = { 1 };

		for (size_t bit = 0; bit < 8; bit++) {
			const double one = bias_around(string, 8 * bytes, 8 * i + bit, lag);
			const size_t known = (size_t)1 << bit;

			for (size_t value = 0; value < known; value++) {
				chance[value + known] = chance[value] * one;
				chance[value] *= 1 - one;
			}
		}
		for (size_t value = 0; value < ARRAY_SIZE(chance); value++) {
			equal += earlier[value] * chance[value];
			earlier[value] += chance[value];
		}
	}
	return equal;
}

size_t pufkey_stripes_step(const u8 *string, size_t bytes, size_t usual)
{
	const size_t sample = pufkey_min(bytes / 16 * 8, STEP_SAMPLE);
	const double closest = REPEATS * 8 * (double)sample;
	size_t best = usual;
	double least;

	if (sample < MAX_STEP)
		return usual;
	least = STANDS_OUT * (double)pufkey_distance(string, string + usual, sample);
	for (size_t step = 1; step <= MAX_STEP; step++) {
		const double distance = (double)pufkey_distance(string, string + step, sample);

		if (distance < least && distance > closest) {
			least = distance;
			best = step;
		}
	}
	return best;
}
