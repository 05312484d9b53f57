// SPDX-License-Identifier: GPL-2.0
/*
 * Four things give a written word away: the reads agree on all its cells or on
 * few, it has bytes of 0x00 or 0xff, it resembles the words before it, and
 * other boards have it too.
 *
 * Leaving a sound word out of a key costs little, and calling it written
 * misleads. So a slight doubt keeps a word out, and only a proof is reported.
 */
#include "writes.h"

#include <math.h>
#include <stddef.h>

#include "evidence.h"
#include "lib/base/stats.h"

/*
 * The share of written words taken to be the same at every boot, and to have
 * no blank byte. Both are high, so as to lose little on the hardest case.
 */
#define WRITTEN_STEADY	0.8
#define WRITTEN_DENSE	0.8
/* In a table of pointers or counters, this share of words has no byte of the one before. */
#define WRITTEN_UNLIKE	0.2
/* The entries of such a table are up to this many words long. */
#define MAX_ENTRY_WORDS	2

/* False alarms in a dump: a factory must be able to act on each report. */
#define REPORT_ALARMS	1e-6
/* False alarms in a KiB. Single cells need an unbroken run, which each alarm cuts. */
#define BAR_ALARMS	1e-3
#define KIB_BYTES	1024
#define KIB_WORDS	(KIB_BYTES / PUFKEY_WORD_BYTES)
/* The scores miss the first entry of a table, and the ends of a write that is not aligned. */
#define MARGIN_WORDS	(MAX_ENTRY_WORDS + 1)
/* The share of a sound chip's bytes that a mask gives up, to keep short steady runs out. */
#define SPARE_BYTES	0.05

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
		const double chance = pufkey_evidence_chance(n, PUFKEY_WORD_BITS,
							     cells / words / PUFKEY_WORD_BITS);

		scores->unstable[n] = n ? log((1 - WRITTEN_STEADY) / PUFKEY_WORD_BITS / chance) :
					  log(WRITTEN_STEADY / fmax(chance, (steady + 1) / (words + 1)));
	}
	for (unsigned int n = 0; n <= PUFKEY_WORD_BYTES && noisy > 0; n++)
		scores->blank[n] = log((n ? (1 - WRITTEN_DENSE) / PUFKEY_WORD_BYTES : WRITTEN_DENSE) *
				       (noisy + 1) / (blank[n] + 1));
}

double pufkey_writes_score(const struct pufkey_chip *chip, float *score)
{
	const size_t words = pufkey_chip_words(chip);
	struct word *word = pufkey_alloc(words, sizeof(*word));
	struct scores scores = {};

	for (size_t w = 0; w < words; w++)
		word[w] = word_at(chip, chip->start + w * PUFKEY_WORD_BYTES);
	learn(&scores, chip, word);
	for (size_t w = 0; w < words; w++)
		score[w] = (float)(scores.unstable[word[w].unstable] + scores.blank[word[w].blank]);
	pufkey_free(word);
	return scores.unstable[0] + scores.blank[0];
}

/* How many bytes of word @w equal those @lag words before. */
static unsigned int echoes(const struct pufkey_chip *chip, size_t w, size_t lag)
{
	const u8 *word = pufkey_chip_cells(chip, 0) + w * PUFKEY_WORD_BYTES;
	const u8 *earlier = word - lag * PUFKEY_WORD_BYTES;
	unsigned int count = 0;

	for (size_t i = 0; i < PUFKEY_WORD_BYTES; i++)
		count += word[i] == earlier[i];
	return count;
}

/* Pointers and counters that change at each boot are not steady, but their high bytes repeat. */
static void score_echoes(const struct pufkey_chip *chip, size_t lag, float *score)
{
	const size_t words = pufkey_chip_words(chip);
	double equal = 1, bytes = 256, by_count[PUFKEY_WORD_BYTES + 1];

	for (size_t w = lag; w < words; w++) {
		if (is_healthy(chip, w)) {
			equal += echoes(chip, w, lag);
			bytes += PUFKEY_WORD_BYTES;
		}
	}
	for (unsigned int n = 0; n <= PUFKEY_WORD_BYTES; n++)
		by_count[n] = log((n ? (1 - WRITTEN_UNLIKE) / PUFKEY_WORD_BYTES : WRITTEN_UNLIKE) /
				  pufkey_evidence_chance(n, PUFKEY_WORD_BYTES, equal / bytes));
	for (size_t w = 0; w < words; w++)
		score[w] = w < lag ? 0 : (float)by_count[echoes(chip, w, lag)];
}

/* @from and @to count bytes from the chip's start. */
static void doubt(struct pufkey_chip *chip, size_t from, size_t to, u8 doubts)
{
	for (size_t i = from; i < pufkey_min(to, chip->end - chip->start); i++)
		chip->doubts[i] |= doubts;
}

static void blame(struct pufkey_chip *chip, size_t from, size_t to, enum pufkey_fault fault)
{
	const size_t first = from / PUFKEY_BLOCK_BYTES;
	const struct pufkey_run run = { first, DIV_ROUND_UP(to, PUFKEY_BLOCK_BYTES) - first };

	pufkey_chip_mark(chip, run, fault, 0);
}

static void bar_by_score(struct pufkey_chip *chip, const float *score)
{
	const size_t words = pufkey_chip_words(chip);
	bool *marked = pufkey_alloc(words, sizeof(*marked));

	pufkey_evidence_mark(score, words, pufkey_evidence_threshold(KIB_WORDS, BAR_ALARMS),
			     marked);
	for (size_t w = 0; w < words; w++) {
		if (!marked[w])
			continue;
		doubt(chip, (w - pufkey_min(w, MARGIN_WORDS)) * PUFKEY_WORD_BYTES,
		      (w + 1 + MARGIN_WORDS) * PUFKEY_WORD_BYTES, PUFKEY_BARRED);
	}
	pufkey_free(marked);
}

/*
 * A stretch that touches a fault is the edge of that one, and needs no report of
 * its own. One with few steady words may be no write, but a single spoilt read.
 */
static void blame_by_score(struct pufkey_chip *chip, const float *score)
{
	const size_t words = pufkey_chip_words(chip);
	bool *marked = pufkey_alloc(words, sizeof(*marked));

	pufkey_evidence_mark(score, words, pufkey_evidence_threshold(words, REPORT_ALARMS), marked);
	for (size_t w = 0; w < words; w++) {
		const size_t first = w;
		size_t steady = 0;
		bool alone = true;

		for (; w < words && marked[w]; w++) {
			alone &= is_healthy(chip, w);
			steady += !word_at(chip, chip->start + w * PUFKEY_WORD_BYTES).unstable;
		}
		if (alone && 2 * steady > w - first)
			blame(chip, first * PUFKEY_WORD_BYTES, w * PUFKEY_WORD_BYTES,
			      PUFKEY_FAULT_WRITTEN);
	}
	pufkey_free(marked);
}

/* @offset may lie outside the reads' window. False where some dump does not reach. */
static bool is_steady(const struct pufkey_chip *chip, ptrdiff_t offset)
{
	for (size_t r = 0; r < chip->count; r++) {
		const struct pufkey_read *read = chip->read[r];

		if (offset < -(ptrdiff_t)read->bytes_before ||
		    offset >= (ptrdiff_t)(read->bytes + read->bytes_after) ||
		    read->data[offset] != chip->read[0]->data[offset])
			return false;
	}
	return true;
}

/* The chip's range may cut a write, so count its steady bytes beyond, from @offset by @step. */
static size_t steady_beyond(const struct pufkey_chip *chip, ptrdiff_t offset, ptrdiff_t step)
{
	size_t count = 0;

	for (; count < PUFKEY_LONG_RUN_BYTES && is_steady(chip, offset); offset += step)
		count++;
	return count;
}

/* Marks the steady bytes, and returns the least length of run that a mask can spare. */
static size_t find_steady(struct pufkey_chip *chip)
{
	const size_t bytes = chip->end - chip->start;
	double healthy = 1, steady = 0, share;
	size_t length = PUFKEY_WORD_BYTES;

	for (size_t i = 0; i < bytes; i++) {
		if (is_steady(chip, (ptrdiff_t)(chip->start + i)))
			chip->doubts[i] |= PUFKEY_STEADY;
		if (is_healthy(chip, i / PUFKEY_WORD_BYTES)) {
			healthy++;
			steady += chip->doubts[i] & PUFKEY_STEADY;
		}
	}
	share = steady / healthy;
	/* That is the chance for a byte to lie in a steady run of this length or more. */
	while (length < bytes &&
	       pow(share, (double)length) * (share + (double)length * (1 - share)) > SPARE_BYTES)
		length++;
	return length;
}

/* Constants never flip, so this finds each of them to the byte, whatever it looks like. */
static void doubt_steady_runs(struct pufkey_chip *chip)
{
	const size_t bytes = chip->end - chip->start, spared = find_steady(chip);

	for (size_t i = 0; i < bytes; i++) {
		const size_t first = i;
		size_t length;

		while (i < bytes && chip->doubts[i] & PUFKEY_STEADY)
			i++;
		length = i - first;
		if (!first)
			length += steady_beyond(chip, (ptrdiff_t)chip->start - 1, -1);
		if (i == bytes)
			length += steady_beyond(chip, (ptrdiff_t)chip->end, 1);
		if (length >= spared)
			doubt(chip, first, i, PUFKEY_SUSPECT);
		if (length >= PUFKEY_LONG_RUN_BYTES && chip->count >= PUFKEY_ENOUGH_READS)
			doubt(chip, first, i, PUFKEY_BARRED);
	}
}

/* Beforehand, each KiB is taken to hold one short write, of any length alike. */
double pufkey_writes_chance(size_t length, double steady)
{
	const double natural = KIB_BYTES * (1 - steady) * pow(steady, (double)length);

	return 1 / (1 + PUFKEY_LONG_RUN_BYTES * natural);
}

/* Moves @run, of offsets, to the next bytes before @end that @other has too: a word or more. */
static bool next_shared(const struct pufkey_chip *chip, const struct pufkey_read *other,
			size_t end, struct pufkey_range *run)
{
	end = pufkey_min(end, other->bytes);
	for (size_t i = run->offset + run->length; i < end; i++) {
		run->offset = i;
		while (i < end && chip->majority[i] == other->data[i])
			i++;
		run->length = i - run->offset;
		if (run->length >= PUFKEY_WORD_BYTES)
			return true;
	}
	return false;
}

/* Biased cells agree often, so how long a shared run proves a write depends on the chips. */
static size_t telling_length(const struct pufkey_chip *chip, const struct pufkey_read *other,
			     struct pufkey_range range)
{
	const size_t end = pufkey_min(range.offset + range.length, other->bytes);
	double equal = 1, bytes = 256;

	for (size_t i = range.offset; i < end; i++) {
		equal += chip->majority[i] == other->data[i];
		bytes++;
	}
	return (size_t)fmin(ceil(log(REPORT_ALARMS / bytes) / log(equal / bytes)),
			    PUFKEY_LONG_RUN_BYTES);
}

bool pufkey_writes_shared(const struct pufkey_chip *chip, const struct pufkey_read *other,
			  struct pufkey_range range)
{
	struct pufkey_range run = { range.offset, 0 };

	return next_shared(chip, other, range.offset + range.length, &run);
}

static void bar_shared(struct pufkey_chip *chip, const struct pufkey_read *other)
{
	const struct pufkey_range all = { chip->start, chip->end - chip->start };
	const size_t telling = telling_length(chip, other, all);

	for (struct pufkey_range run = { chip->start, 0 };
	     next_shared(chip, other, chip->end, &run);) {
		const size_t from = run.offset - chip->start;

		doubt(chip, from, from + run.length, PUFKEY_BARRED);
		if (run.length >= telling)
			blame(chip, from, from + run.length, PUFKEY_FAULT_SHARED);
	}
}

void pufkey_writes_find(struct pufkey_chip *chip)
{
	float *score = pufkey_alloc(pufkey_chip_words(chip), sizeof(*score));

	memset(chip->doubts, 0, chip->end - chip->start);
	if (chip->count > 1)
		doubt_steady_runs(chip);
	for (size_t lag = 1; lag <= MAX_ENTRY_WORDS; lag++) {
		score_echoes(chip, lag, score);
		bar_by_score(chip, score);
	}
	pufkey_writes_score(chip, score);
	bar_by_score(chip, score);
	blame_by_score(chip, score);
	for (size_t r = 0; r < chip->others.count; r++)
		bar_shared(chip, &chip->others.read[r]);
	pufkey_free(score);
}
