// SPDX-License-Identifier: GPL-2.0
/*
 * A key can leave out a few written words. A window must keep away from them,
 * since they may be all that shows of a stack.
 */
#include "written.h"

#include <math.h>
#include <stdlib.h>

#include "lib/assess/diagnose.h"
#include "lib/assess/evidence.h"
#include "lib/assess/writes.h"

/* A fault's span may stand out this far from the write that caused it. */
#define SPAN_BYTES	256
/* A stack frame or a structure leaves holes of about this size, and they are of no use. */
#define MAX_GAP_WORDS	16
/* A bound for each dump. An alarm costs a little room, and a missed write the key. */
#define FALSE_ALARMS	0.01

double pufkey_written_threshold(size_t words)
{
	return pufkey_evidence_threshold(words, FALSE_ALARMS);
}

void pufkey_written_list(struct pufkey_regions *regions, const struct pufkey_chip *chip,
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

/* Marks the flaws that no write explains, such as cells that are too biased. */
static void add_flaws(struct pufkey_regions *written, const struct pufkey_chip *chip,
		      const bool *marked)
{
	for (struct pufkey_flaw flaw = {}; pufkey_faults_next_flaw(chip, &flaw);) {
		const struct pufkey_area area = pufkey_chip_area(chip, flaw.run);
		const size_t first = flaw.run.first * PUFKEY_BLOCK_BYTES / PUFKEY_WORD_BYTES;
		u64 explained = 0;

		for (size_t w = first; w < first + area.bytes / PUFKEY_WORD_BYTES; w++)
			explained += marked[w] ? PUFKEY_WORD_BYTES : 0;
		if (!explained || area.bytes - explained > area.bytes / 8 + 2 * SPAN_BYTES)
			pufkey_regions_add(written, area, pufkey_fault_name(flaw.fault));
	}
}

size_t pufkey_written_find(struct pufkey_regions *written, const struct pufkey_chip *chip)
{
	const size_t words = pufkey_chip_words(chip);
	const double threshold = pufkey_written_threshold(words);
	float *score = pufkey_alloc(words, sizeof(*score));
	bool *marked = pufkey_alloc(words, sizeof(*marked));
	const double least = pufkey_writes_score(chip, score);

	pufkey_evidence_mark(score, words, threshold, marked);
	pufkey_written_list(written, chip, marked);
	add_flaws(written, chip, marked);
	pufkey_regions_sort(written);

	pufkey_free(score);
	pufkey_free(marked);
	if (least * (double)words < threshold)
		return 0;
	return (size_t)ceil(threshold / least) * PUFKEY_WORD_BYTES;
}
