// SPDX-License-Identifier: GPL-2.0
#include "evidence.h"

#include <math.h>

/* Real cells are not all alike, so let this share of words have twice the chances. */
#define ROUGH_WORDS	0.1

static double binomial(unsigned int count, unsigned int of, double p)
{
	double ways = 1;

	for (unsigned int i = 0; i < count; i++)
		ways = ways * (of - i) / (i + 1);
	return ways * pow(p, count) * pow(1 - p, of - count);
}

double pufkey_evidence_chance(unsigned int count, unsigned int of, double p)
{
	return (1 - ROUGH_WORDS) * binomial(count, of, p) +
	       ROUGH_WORDS * binomial(count, of, p * (2 - p));
}

double pufkey_evidence_threshold(size_t words, double alarms)
{
	return log((double)words / alarms);
}

/*
 * A stretch runs from where the sum leaves zero to its peak. It is over once
 * the sum has lost all that it gained, or as much as the threshold.
 */
void pufkey_evidence_mark(const float *score, size_t words, double threshold, bool *marked)
{
	for (size_t first = 0; first < words;) {
		double sum = 0, peak = 0;
		size_t last = first;

		for (size_t w = first; w < words; w++) {
			sum += score[w];
			if (sum > peak) {
				peak = sum;
				last = w;
			}
			if (sum <= fmax(peak - threshold, 0))
				break;
		}
		for (; first <= last; first++)
			marked[first] |= peak >= threshold;
	}
}
