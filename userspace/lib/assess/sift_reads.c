// SPDX-License-Identifier: GPL-2.0
#include "sift_reads.h"

#include <math.h>
#include <stdlib.h>

#include "counters.h"
#include "lib/base/stats.h"
#include "stripes.h"
#include "survey.h"

/* Reads are compared with each other on a sample, taken in clusters. */
#define CLUSTER_BLOCKS		8
#define MAX_SAMPLE_BLOCKS	512
#define MIN_SAMPLE_BLOCKS	32

/* Fresh reads of measured SRAM are 0.05 or more unlike each other. */
#define DUPLICATE		0.002
/* Noise flips one cell of a byte, seldom two. Software changes four, on average. */
#define WRITTEN_FLIPS		2
/* Noise that flips this many cells of a block leaves hardly any block alone. */
#define BUSY_FLIPS		4
/* Noise in fewer blocks than this could not make a key, if that is also under one in so many. */
#define FEW_BLOCKS		16
#define FEW_SHARE		6

/* Between these, stripes of bias can make two chips look like one. */
#define SURELY_ALIKE		0.2
#define SURELY_UNLIKE		0.95

/* The same blocks of each read, side by side; then those of the majority. */
struct sample {
	u8 *data;
	size_t bytes, rows;
};

static const u8 *row(const struct sample *sample, size_t r)
{
	return sample->data + r * sample->bytes;
}

/* @faults has a bit for each kind of block that may be taken. */
static void sample_take(struct sample *sample, const struct pufkey_chip *chip,
			struct pufkey_run run, unsigned int faults)
{
	/* Comparing all pairs of many reads must not take quadratic time. */
	const size_t fair = MAX_SAMPLE_BLOCKS * 128UL / (chip->count + 1);
	const size_t wanted = pufkey_min(MAX_SAMPLE_BLOCKS,
					 fair + MIN_SAMPLE_BLOCKS);
	size_t *list = pufkey_alloc(run.count + 1, sizeof(*list));
	size_t found = 0, taken = 0, step;

	for (size_t b = run.first; b < run.first + run.count; b++)
		if (faults >> chip->block[b].fault & 1)
			list[found++] = pufkey_chip_offset(chip, b);
	step = found / (wanted + 1) + 1;
	for (size_t i = 0; i < found; i++)
		if (!(i / CLUSTER_BLOCKS % step))
			list[taken++] = list[i];

	sample->bytes = taken * PUFKEY_BLOCK_BYTES;
	sample->rows = chip->count + 1;
	sample->data = pufkey_alloc(sample->rows, sample->bytes + 1);
	for (size_t r = 0; r < sample->rows; r++) {
		const u8 *from = r < chip->count ? chip->read[r]->data :
						   chip->majority;

		for (size_t i = 0; i < taken; i++)
			memcpy(sample->data + (r * taken + i) * PUFKEY_BLOCK_BYTES,
			       from + list[i], PUFKEY_BLOCK_BYTES);
	}
	pufkey_free(list);
}

static void sample_free(struct sample *sample)
{
	pufkey_free(sample->data);
}

/* Moving one string by a block keeps its bias by region and by position in a word. */
double pufkey_unlikeness(const u8 *a, const u8 *b, size_t bytes)
{
	const double distance = (double)pufkey_distance(a, b, bytes);
	size_t step = PUFKEY_BLOCK_BYTES, unrelated, overlap;
	double share;

	if (bytes <= step)
		return 0;
	unrelated = pufkey_distance(a, b + step, bytes - step) +
		    pufkey_distance(a + bytes - step, b, step);
	share = distance / fmax((double)unrelated, 1);
	if (share < SURELY_ALIKE || share > SURELY_UNLIKE)
		return share;

	/* Stripes of another period need another step. */
	step = pufkey_stripes_step(a, bytes, step);
	if (step == PUFKEY_BLOCK_BYTES)
		return share;
	overlap = (bytes - step) / 8 * 8;
	return distance / (double)bytes * (double)overlap /
	       fmax((double)pufkey_distance(a, b + step, overlap), 1);
}

/* Drops the reads that have been set to NULL, and returns their number. */
static int compact(struct pufkey_chip *chip)
{
	const size_t before = chip->count;

	chip->count = 0;
	for (size_t r = 0; r < before; r++)
		if (chip->read[r])
			chip->read[chip->count++] = chip->read[r];
	if (chip->count < before)
		pufkey_chip_survey(chip);
	return (int)(before - chip->count);
}

/* Do @a and @b differ as fresh reads do, outside the range of @chip? */
static bool differ_elsewhere(const struct pufkey_chip *chip,
			     const struct pufkey_read *a, const struct pufkey_read *b)
{
	const size_t head = chip->start / 8 * 8;
	const size_t tail = (pufkey_min(a->bytes, b->bytes) - chip->end) / 8 * 8;
	const size_t distance = pufkey_distance(a->data, b->data, head) +
				pufkey_distance(a->data + chip->end, b->data + chip->end, tail);

	return (double)distance > DUPLICATE * 4 * (double)(head + tail);
}

/*
 * After a warm reset the memory is as it was, but for what software changed in
 * between. So most blocks are equal, and the rest differ as noise does not.
 */
static bool same_power_up(const u8 *a, const u8 *b, size_t bytes, size_t dump_blocks)
{
	const size_t blocks = bytes / PUFKEY_BLOCK_BYTES;
	const double limit = DUPLICATE * 4 * (double)bytes;
	size_t changed = 0, flips = 0, noisy = 0, noisy_flips = 0;

	for (size_t at = 0; at < bytes && 2 * changed <= blocks; at += PUFKEY_BLOCK_BYTES) {
		const size_t distance = pufkey_distance(a + at, b + at, PUFKEY_BLOCK_BYTES);
		size_t unequal = 0;

		for (size_t i = at; distance && i < at + PUFKEY_BLOCK_BYTES; i++)
			unequal += a[i] != b[i];
		changed += distance > 0;
		flips += distance;
		if (distance < WRITTEN_FLIPS * unequal) {
			noisy++;
			noisy_flips += distance;
		}
	}
	if (2 * changed > blocks)
		return false;
	return (double)noisy_flips <= limit ||
	       (flips >= BUSY_FLIPS * changed && noisy * dump_blocks < FEW_BLOCKS * blocks &&
		FEW_SHARE * noisy < blocks);
}

static int drop_duplicates(struct pufkey_chip *chip,
			   struct pufkey_findings *findings)
{
	bool fresh_elsewhere = false;
	struct sample sample;

	sample_take(&sample, chip, pufkey_chip_whole(chip),
		    1 << PUFKEY_HEALTHY | 1 << PUFKEY_FAULT_NOISELESS | 1 << PUFKEY_FAULT_WRITTEN);
	for (size_t r = 1; r < chip->count && sample.bytes; r++) {
		for (size_t s = 0; s < r && chip->read[r]; s++) {
			if (!chip->read[s] ||
			    !same_power_up(row(&sample, r), row(&sample, s), sample.bytes,
					   chip->blocks))
				continue;
			fresh_elsewhere |= differ_elsewhere(chip, chip->read[r], chip->read[s]);
			pufkey_warn(findings, "duplicate-read",
				    "%s is a duplicate of %s, and is left out: it is a copy, or the memory never lost power; cut the power for longer between reads",
				    chip->read[r]->name, chip->read[s]->name);
			chip->read[r] = NULL;
		}
	}
	sample_free(&sample);
	if (!compact(chip) || chip->count > 1)
		return 0;
	if (fresh_elsewhere)
		return pufkey_refuse(findings, "noiseless",
				     "%s are identical in every read, though the reads differ elsewhere: firmware wrote them, or they never lost power; use another region",
				     pufkey_chip_name(chip, pufkey_chip_whole(chip)).text);
	return 0;
}

int pufkey_sift_check_fresh(const struct pufkey_chip *chip, size_t given, bool copies,
			    struct pufkey_findings *findings)
{
	if (given == 1 || chip->count > 1)
		return 0;
	if (!copies)
		return pufkey_refuse(findings, "no-fresh-reads",
				     "all the reads are identical, or differ only as software would make them: %s, or this is stored data, and every device would get the same key; %s, or give {copies} if they are copies of one read",
				     chip->signs ? "the counters were not run again" :
						   "the memory never lost power",
				     chip->signs ? "count afresh for each read" :
						   "cut the power for longer between reads");
	pufkey_warn(findings, "no-fresh-reads",
		    "all the reads are identical, and count as one, so nothing shows that this is a PUF: if it is stored data, every device gets the same key");
	return 0;
}

size_t pufkey_group_by_chip(const struct pufkey_chip *chip, size_t *group)
{
	size_t *leader = pufkey_alloc(chip->count, sizeof(*leader));
	struct sample sample;
	size_t groups = 0;
	double apart;

	sample_take(&sample, chip, pufkey_chip_whole(chip), 1 << PUFKEY_HEALTHY);
	/* Reads with 25% of noise each are 0.75 unlike; short ones scatter. */
	apart = chip->signs ? 0.5 : sample.bytes < 512 ? 0.7 : 0.85;
	for (size_t r = 0; r < chip->count; r++) {
		size_t g = 0;

		while (g < groups &&
		       pufkey_unlikeness(row(&sample, r), row(&sample, leader[g]),
					 sample.bytes) > apart)
			g++;
		if (g == groups)
			leader[groups++] = r;
		group[r] = g;
	}
	sample_free(&sample);
	pufkey_free(leader);
	return groups;
}

/*
 * A lone stranger is a failed read-out or a stray file. Two that agree are a
 * second chip, and nothing tells which of the chips was meant.
 */
static int drop_strangers(struct pufkey_chip *chip, const size_t *group,
			  size_t groups, struct pufkey_findings *findings)
{
	size_t *size = pufkey_alloc(groups, sizeof(*size));
	size_t best = 0, other = 0, largest;

	for (size_t r = 0; r < chip->count; r++)
		if (++size[group[r]] > size[group[best]])
			best = r;
	while (group[other] == group[best])
		other++;
	largest = size[group[best]];
	pufkey_free(size);

	if (2 * largest <= chip->count || largest + groups - 1 < chip->count)
		return pufkey_refuse(findings, "mixed-chips",
				     "the reads are of %zu different chips, or are mere noise: %s and %s are unrelated; keep each chip's reads in a directory of their own",
				     groups, chip->read[best]->name,
				     chip->read[other]->name);
	for (size_t r = 0; r < chip->count; r++) {
		if (group[r] == group[best])
			continue;
		pufkey_warn(findings, "foreign-read",
			    "%s is an outlier, unrelated to the other reads, and is left out: it is of a different chip, or the read-out failed",
			    chip->read[r]->name);
		chip->read[r] = NULL;
	}
	compact(chip);
	return 0;
}

int pufkey_sift_outliers(struct pufkey_chip *chip, struct pufkey_run run,
			 struct pufkey_findings *findings)
{
	double *distance = pufkey_alloc(2 * chip->count, sizeof(*distance));
	double *sorted = distance + chip->count, median, limit;
	size_t outliers = 0, last = 0;
	struct sample sample;

	sample_take(&sample, chip, run, 1 << PUFKEY_HEALTHY);
	for (size_t r = 0; r < chip->count && sample.bytes; r++) {
		distance[r] = (double)pufkey_distance(row(&sample, r),
						      row(&sample, chip->count),
						      sample.bytes) /
			      (8 * (double)sample.bytes);
		sorted[r] = distance[r];
	}
	sample_free(&sample);
	median = pufkey_median(sorted, chip->count);
	/* Cold reads among warm ones are welcome: they show the weak cells. */
	limit = median + fmax(0.11, median);

	/* Of two reads, the first is the majority. */
	for (size_t r = 0; r < chip->count && chip->count > 2; r++) {
		if (distance[r] > limit) {
			outliers++;
			last = r;
		}
	}
	if (2 * outliers >= chip->count) {
		pufkey_free(distance);
		return pufkey_refuse(findings, "mixed-chips",
				     "half of the reads, such as %s, lie far from the others: they are of different chips, or their read-out is faulty; take fresh reads of one chip",
				     chip->read[last]->name);
	}
	for (size_t r = 0; r < chip->count && outliers; r++) {
		if (distance[r] <= limit)
			continue;
		pufkey_warn(findings, "outlier-read",
			    "%s is an outlier, and is left out: %.1f%% of its bits differ from the majority, against %.1f%% in a typical read",
			    chip->read[r]->name, 100 * distance[r], 100 * median);
		chip->read[r] = NULL;
	}
	pufkey_free(distance);
	return compact(chip);
}

int pufkey_sift_reads(struct pufkey_chip *chip, struct pufkey_findings *findings)
{
	size_t groups, *group;
	int status = 0;

	pufkey_chip_survey(chip);
	if (!chip->signs && pufkey_chip_holds_counters(chip))
		return pufkey_refuse(findings, "counts",
				     "%s is no power-up state, but a list of numbers that are all alike; if those are ring-oscillator counts, make a fleet model with 'pufkey model {format} counters', and give {model}",
				     chip->read[0]->name);
	/* A few hundred quiet signs may well agree in two fresh samples. */
	if (!chip->signs && drop_duplicates(chip, findings))
		return -1;
	group = pufkey_alloc(chip->count, sizeof(*group));
	groups = pufkey_group_by_chip(chip, group);
	if (groups > 1)
		status = drop_strangers(chip, group, groups, findings);
	pufkey_free(group);
	if (status || pufkey_sift_outliers(chip, pufkey_chip_whole(chip), findings) < 0)
		return -1;
	return 0;
}
