// SPDX-License-Identifier: GPL-2.0
#include "lags.h"

#include <math.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/base/stats.h"

#define MIN_WORDS	4
#define MAX_WORDS	256
/* In standard deviations. Of 2^18 lags, about one in 50 sets has one. */
#define BEYOND_CHANCE	5.4
/* Measured SRAM stays under 0.4 at every lag. */
#define REPEATING	0.55
/* Stripes of 40% and 60% ones correlate this much. Fainter ones are left to the predictor. */
#define STRIPED		0.04
/* A period must fit this often, or there is too little to average. */
#define MIN_STRIPES	3
/* A part of a period that explains this share as much is the true period. */
#define NEARLY_ALL	0.9
/* Stripes count as wide if cells correlate over this many bits. */
#define WIDE_BITS	16

/* Keeps @lags->strong sorted by @significance, which has a spare slot. */
static void rank(struct pufkey_lags *lags, double *significance,
		 struct pufkey_lag lag, double deviations)
{
	size_t at = lags->count;

	for (; at && significance[at - 1] < deviations; at--) {
		significance[at] = significance[at - 1];
		if (at < PUFKEY_STRONG_LAGS)
			lags->strong[at] = lags->strong[at - 1];
	}
	if (at == PUFKEY_STRONG_LAGS)
		return;
	significance[at] = deviations;
	lags->strong[at] = lag;
	lags->count = pufkey_min(lags->count + 1, PUFKEY_STRONG_LAGS);
}

/* A multiple of the period is as strong as the period, give or take noise. */
static void consider_period(struct pufkey_lag *period, struct pufkey_lag lag)
{
	const double gain = fabs(lag.correlation) - fabs(period->correlation);

	if (!period->bits || gain > (lag.bits < period->bits ? -0.1 : 0.1))
		*period = lag;
}

/* @ones[i] is the weight of the first i words. */
static void load(const u8 *string, size_t shift, size_t count, u64 *words,
		 size_t *ones)
{
	for (size_t i = 0; i < count; i++) {
		words[i] = pufkey_word_at(string, i * 64 + shift);
		ones[i + 1] = ones[i] + pufkey_weight(words[i]);
	}
}

/* The mean correlation at the first multiples of @period, less @doubt standard deviations. */
static double folded(const float *correlation, size_t bits, size_t period, size_t multiples,
		     double doubt)
{
	double sum = 0, compared = 0;

	for (size_t lag = period; lag + MIN_WORDS * 64UL < bits && multiples--; lag += period) {
		const double overlap = (double)pufkey_min(bits - lag, MAX_WORDS * 64UL);

		sum += overlap * correlation[lag];
		compared += overlap;
	}
	return compared > 0 ? sum / compared - doubt / sqrt(compared) : 0;
}

/* Cells of one phase have one bias, so they correlate at every multiple of the period. */
static size_t find_stripes(const float *correlation, size_t bits)
{
	const double wide = folded(correlation, bits, 1, WIDE_BITS, BEYOND_CHANCE);
	double most = fmax(STRIPED, NEARLY_ALL * wide);
	size_t best = 0;

	for (size_t period = 2; period <= bits / MIN_STRIPES; period++) {
		const double share = folded(correlation, bits, period, bits, BEYOND_CHANCE);

		if (share > most) {
			most = share;
			best = period;
		}
	}
	for (size_t period = 2; period < best; period++)
		if (!(best % period) &&
		    folded(correlation, bits, period, bits, 0) > NEARLY_ALL * most)
			return period;
	return !best && wide > STRIPED ? bits : best;
}

void pufkey_lags_scan(const u8 *string, size_t bytes, struct pufkey_lags *lags)
{
	const size_t total = bytes / 8;
	u64 *plain = pufkey_alloc(2 * total + 1, sizeof(*plain));
	size_t *plain_ones = pufkey_alloc(2 * total + 2, sizeof(*plain_ones));
	float *correlation = pufkey_alloc(64 * total + 1, sizeof(*correlation));
	u64 *moved = plain + total;
	size_t *moved_ones = plain_ones + total + 1;
	double significance[PUFKEY_STRONG_LAGS + 1] = {};

	memset(lags, 0, sizeof(*lags));
	load(string, 0, total, plain, plain_ones);
	for (size_t shift = 0; shift < 64 && total > MIN_WORDS; shift++) {
		const size_t count = total - !!shift;

		load(string, shift, count, moved, moved_ones);
		for (size_t at = !shift; at + MIN_WORDS <= count; at++) {
			const size_t words = pufkey_min(count - at, MAX_WORDS);
			struct pufkey_lag lag = { .bits = at * 64 + shift };
			size_t both = 0;
			double deviations;

			for (size_t i = 0; i < words; i++)
				both += pufkey_weight(plain[i] & moved[at + i]);
			lag.correlation = pufkey_correlation(words * 64, plain_ones[words],
							     moved_ones[at + words] -
							     moved_ones[at], both);
			deviations = fabs(lag.correlation) * 8 *
				     sqrt((double)words);
			correlation[lag.bits] = (float)lag.correlation;
			if (deviations > BEYOND_CHANCE) {
				rank(lags, significance, lag, deviations);
				lags->surely = fmax(lags->surely, fabs(lag.correlation) *
						    (1 - BEYOND_CHANCE / deviations));
			}
			if (fabs(lag.correlation) > REPEATING)
				consider_period(&lags->period, lag);
		}
	}
	lags->stripes = find_stripes(correlation, 64 * total);
	pufkey_free(correlation);
	pufkey_free(plain);
	pufkey_free(plain_ones);
}
