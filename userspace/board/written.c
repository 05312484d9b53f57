// SPDX-License-Identifier: GPL-2.0
/*
 * Assessment judges spans of 64 bytes and more, which is enough to choose cells
 * for a key. A window must also keep away from a write of a few words, since
 * that may be all that shows of a stack. Two things give a written word away:
 * the reads agree on all its cells or on few, and it has bytes of 0x00 or 0xff.
 */
#include "written.h"

#include <math.h>
#include <stdlib.h>

#include "evidence.h"
#include "lib/assess/diagnose.h"
#include "lib/base/stats.h"

/*
 * The share of written words taken to be the same at every boot, and to have
 * no blank byte. Both are high, so as to lose little on the hardest case.
 */
#define WRITTEN_STEADY	0.8
#define WRITTEN_DENSE	0.8
/* A fault's span may stand out this far from the write that caused it. */
#define SPAN_BYTES	256

struct word {
	u8 unstable;	/* cells on which the reads disagree */
	u8 blank;	/* bytes of 0x00 or 0xff in the majority */
};

/* The score for each value of those two fields. */
struct scores {
	double unstable[PUFKEY_WORD_BITS + 1];
	double blank[PUFKEY_WORD_BYTES + 1];
};

static struct word word_at(const struct pufkey_chip *chip, size_t offset)
{
	const u32 majority = pufkey_load32(chip->majority + offset);
	struct word word = {};
	u32 unstable = 0;

	for (size_t r = 0; r < chip->count; r++)
		unstable |= pufkey_load32(chip->read[r]->data + offset) ^ majority;
	word.unstable = (u8)pufkey_weight(unstable);
	for (size_t i = offset; i < offset + PUFKEY_WORD_BYTES; i++)
		word.blank += !chip->majority[i] || chip->majority[i] == 0xff;
	return word;
}

static bool is_healthy(const struct pufkey_chip *chip, size_t word)
{
	return chip->block[word * PUFKEY_WORD_BYTES / PUFKEY_BLOCK_BYTES].fault == PUFKEY_HEALTHY;
}

/* Learns what this chip's noise looks like from its healthy blocks. */
static void learn(struct scores *scores, const struct pufkey_chip *chip, const struct word *word)
{
	double words = 0, cells = 0, steady = 0, noisy = 0, blank[PUFKEY_WORD_BYTES + 1] = {};

	for (size_t w = 0; w < pufkey_chip_words(chip); w++) {
		if (!is_healthy(chip, w))
			continue;
		words++;
		cells += word[w].unstable;
		steady += !word[w].unstable;
		/* Leaving out steady words keeps short writes from vouching for themselves. */
		if (word[w].unstable || chip->count == 1) {
			blank[word[w].blank]++;
			noisy++;
		}
	}
	for (unsigned int n = 0; n <= PUFKEY_WORD_BITS && cells > 0; n++) {
		const double chance = pufkey_evidence_chance(n, cells / words / PUFKEY_WORD_BITS);

		scores->unstable[n] = n ? log((1 - WRITTEN_STEADY) / PUFKEY_WORD_BITS / chance) :
					  log(WRITTEN_STEADY / fmax(chance, (steady + 1) / (words + 1)));
	}
	for (unsigned int n = 0; n <= PUFKEY_WORD_BYTES && noisy > 0; n++)
		scores->blank[n] = log((n ? (1 - WRITTEN_DENSE) / PUFKEY_WORD_BYTES : WRITTEN_DENSE) *
				       (noisy + 1) / (blank[n] + 1));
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
	struct word *word = pufkey_alloc(words, sizeof(*word));
	float *score = pufkey_alloc(words, sizeof(*score));
	bool *marked = pufkey_alloc(words, sizeof(*marked));
	struct scores scores = {};
	double least;

	for (size_t w = 0; w < words; w++)
		word[w] = word_at(chip, chip->start + w * PUFKEY_WORD_BYTES);
	learn(&scores, chip, word);
	for (size_t w = 0; w < words; w++)
		score[w] = (float)(scores.unstable[word[w].unstable] + scores.blank[word[w].blank]);
	pufkey_evidence_mark(score, words, marked);
	pufkey_evidence_list(written, chip, marked);
	add_flaws(written, chip, marked);
	pufkey_regions_sort(written);

	pufkey_free(word);
	pufkey_free(score);
	pufkey_free(marked);
	least = scores.unstable[0] + scores.blank[0];
	if (least * (double)words < pufkey_evidence_threshold(words))
		return 0;
	return (size_t)ceil(pufkey_evidence_threshold(words) / least) * PUFKEY_WORD_BYTES;
}
