// SPDX-License-Identifier: GPL-2.0
#include "evidence.h"

#include <math.h>

/* A bound for each dump. An alarm costs a little room, and a missed write the key. */
#define FALSE_ALARMS	0.01
/* Real cells are not all alike, so let this share of words have twice the chances. */
#define ROUGH_WORDS	0.1
/* A stack frame or a structure leaves holes of about this size, and they are of no use. */
#define MAX_GAP_WORDS	16

static double binomial(unsigned int count, double p)
{
	double ways = 1;

	for (unsigned int i = 0; i < count; i++)
		ways = ways * (PUFKEY_WORD_BITS - i) / (i + 1);
	return ways * pow(p, count) * pow(1 - p, PUFKEY_WORD_BITS - count);
}

double pufkey_evidence_chance(unsigned int count, double p)
{
	return (1 - ROUGH_WORDS) * binomial(count, p) + ROUGH_WORDS * binomial(count, p * (2 - p));
}

double pufkey_evidence_threshold(size_t words)
{
	return log((double)words / FALSE_ALARMS);
}

/*
 * A stretch runs from where the sum leaves zero to its peak. It is over once
 * the sum has lost all that it gained, or as much as the threshold.
 */
void pufkey_evidence_mark(const float *score, size_t words, bool *marked)
{
	const double threshold = pufkey_evidence_threshold(words);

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

void pufkey_evidence_list(struct pufkey_regions *regions, const struct pufkey_chip *chip,
			  const bool *marked)
{
	const u64 start = chip->address.value + chip->start;
	const size_t words = pufkey_chip_words(chip);

	for (size_t first = 0; first < words; first++) {
		size_t last = first;

		if (!marked[first])
			continue;
		for (size_t w = first; w < words && w <= last + 1 + MAX_GAP_WORDS; w++)
			if (marked[w])
				last = w;
		pufkey_regions_add(regions, (struct pufkey_area){
			start + first * PUFKEY_WORD_BYTES, (last + 1 - first) * PUFKEY_WORD_BYTES
		}, "written");
		first = last;
	}
}
