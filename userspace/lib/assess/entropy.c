// SPDX-License-Identifier: GPL-2.0
/*
 * Whatever the helper bits are, the best guess of a K-bit secret is right for
 * 2^(N-K) of the 2^N words. By Hölder's inequality, for any order a > 1, no set
 * of that size has a probability above 2^-H with
 *
 *   H = (a - 1) / a * (K - D_a)
 *
 * where D_a is the word's Rényi divergence from uniform: for independent bits,
 * the sum of theirs. An infinite order gives the usual min-entropy bound, which
 * is far looser for many slightly biased bits.
 */
#include "entropy.h"

#include <math.h>

static double rate_at(size_t step)
{
	return (double)step / PUFKEY_ODDS_STEPS;
}

void pufkey_odds_add(struct pufkey_odds *odds, double rate)
{
	rate = fmin(fmax(rate, PUFKEY_GUESS_FLOOR), 1);
	odds->bits[lround(rate * PUFKEY_ODDS_STEPS)]++;
}

void pufkey_odds_add_many(struct pufkey_odds *odds, double rate, unsigned int bits)
{
	odds->bits[(size_t)ceil(fmin(rate, 1) * PUFKEY_ODDS_STEPS - 1e-6)] += bits;
}

double pufkey_odds_rate(const struct pufkey_odds *odds)
{
	double sum = 0, count = 0;

	for (size_t i = 0; i <= PUFKEY_ODDS_STEPS; i++) {
		sum += odds->bits[i] * rate_at(i);
		count += odds->bits[i];
	}
	return count > 0 ? sum / count : 1;
}

static double divergence(const struct pufkey_odds *odds, double order)
{
	double sum = 0;

	for (size_t i = 0; i <= PUFKEY_ODDS_STEPS; i++) {
		const double p = rate_at(i);

		if (odds->bits[i])
			sum += odds->bits[i] *
			       (1 + log2(pow(p, order) + pow(1 - p, order)) /
				    (order - 1));
	}
	return sum;
}

double pufkey_odds_loss(const struct pufkey_odds *odds)
{
	/* Shannon's is the limit at order 1. */
	return divergence(odds, 1 + 1e-6);
}

double pufkey_odds_strength(const struct pufkey_odds *odds,
			    unsigned int secret_bits)
{
	double best = 0;

	for (int i = 0; i < 48; i++) {
		const double order = 1 + 0.1 * pow(1.15, i);

		best = fmax(best, (order - 1) / order *
				  (secret_bits - divergence(odds, order)));
	}
	return best;
}

void pufkey_odds_for_strength(struct pufkey_odds *odds, unsigned int bits,
			      unsigned int secret_bits, double strength)
{
	size_t enough = PUFKEY_ODDS_STEPS / 2, too_high = PUFKEY_ODDS_STEPS;

	memset(odds, 0, sizeof(*odds));
	while (too_high - enough > 1) {
		const size_t middle = (enough + too_high) / 2;

		odds->bits[middle] = bits;
		if (pufkey_odds_strength(odds, secret_bits) >= strength)
			enough = middle;
		else
			too_high = middle;
		odds->bits[middle] = 0;
	}
	odds->bits[enough] = bits;
}
