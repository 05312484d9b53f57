// SPDX-License-Identifier: GPL-2.0
#include "chip.h"

#include <stdio.h>
#include <stdlib.h>

#include "faults.h"
#include "lib/window.h"
#include "stats.h"

/* Blocks to tally at a time, so that each read is walked in order. */
#define BATCH_BLOCKS 64

int pufkey_chip_check_count(size_t count, struct pufkey_findings *findings)
{
	if (count > PUFKEY_MAX_CHIP_READS)
		return pufkey_refuse(findings, "too-many-reads",
				     "%zu reads are over the limit of %d; a few dozen are plenty",
				     count, PUFKEY_MAX_CHIP_READS);
	return 0;
}

int pufkey_chip_init(struct pufkey_chip *chip,
		     const struct pufkey_read *const *read, size_t count,
		     struct pufkey_range range,
		     struct pufkey_findings *findings)
{
	const struct pufkey_read *shortest = read[0];
	size_t longest = 0;

	memset(chip, 0, sizeof(*chip));
	if (pufkey_chip_check_count(count, findings))
		return -1;
	for (size_t r = 0; r < count; r++) {
		if (read[r]->bytes < shortest->bytes)
			shortest = read[r];
		if (read[r]->bytes > longest)
			longest = read[r]->bytes;
	}
	if (range.offset >= shortest->bytes ||
	    range.length > shortest->bytes - range.offset)
		return pufkey_refuse(findings, "too-short",
				     "%s has only %zu bytes; dump more of the window, or lower --offset or --length",
				     shortest->name, shortest->bytes);
	if (!range.length && longest > shortest->bytes)
		pufkey_warn(findings, "lengths-differ",
			    "the reads differ in length: using the first %zu bytes of each, as in %s; check that it was not cut short",
			    shortest->bytes, shortest->name);
	if (!range.length)
		range.length = shortest->bytes - range.offset;
	if (range.length < (size_t)2 * PUFKEY_BLOCK_BYTES)
		return pufkey_refuse(findings, "too-short",
				     "%zu bytes of %s are too short for a key; dump 1 KiB or more",
				     range.length, shortest->name);

	chip->read = pufkey_alloc(count, sizeof(void *));
	memcpy(chip->read, read, count * sizeof(void *));
	chip->count = count;
	chip->blocks = range.length / PUFKEY_BLOCK_BYTES;
	chip->address = pufkey_reads_start(read, count);
	chip->start = range.offset;
	chip->end = pufkey_chip_offset(chip, chip->blocks);
	chip->majority = pufkey_alloc(chip->end, 1);
	chip->block = pufkey_alloc(chip->blocks, sizeof(*chip->block));
	return 0;
}

void pufkey_chip_free(struct pufkey_chip *chip)
{
	pufkey_free_secret(chip->majority, chip->end);
	free(chip->block);
	free(chip->read);
	memset(chip, 0, sizeof(*chip));
}

struct pufkey_range_name pufkey_range_name(struct pufkey_address start,
					   struct pufkey_range range)
{
	const struct pufkey_area area = { start.value + range.offset, range.length };
	struct pufkey_range_name name;

	snprintf(name.text, sizeof(name.text), "%s %s",
		 start.known ? "addresses" : "offsets", pufkey_area_name(area).text);
	return name;
}

struct pufkey_range_name pufkey_chip_name(const struct pufkey_chip *chip,
					  struct pufkey_run run)
{
	const struct pufkey_range range = {
		pufkey_chip_offset(chip, run.first), run.count * PUFKEY_BLOCK_BYTES
	};

	return pufkey_range_name(chip->address, range);
}

void pufkey_chip_tally(const struct pufkey_chip *chip, struct pufkey_run run,
		       u16 *ones)
{
	const size_t offset = pufkey_chip_offset(chip, run.first);
	const size_t bytes = run.count * PUFKEY_BLOCK_BYTES;
	static const u16 spread[16][4] = {
		{ 0, 0, 0, 0 }, { 1, 0, 0, 0 }, { 0, 1, 0, 0 }, { 1, 1, 0, 0 },
		{ 0, 0, 1, 0 }, { 1, 0, 1, 0 }, { 0, 1, 1, 0 }, { 1, 1, 1, 0 },
		{ 0, 0, 0, 1 }, { 1, 0, 0, 1 }, { 0, 1, 0, 1 }, { 1, 1, 0, 1 },
		{ 0, 0, 1, 1 }, { 1, 0, 1, 1 }, { 0, 1, 1, 1 }, { 1, 1, 1, 1 },
	};

	memset(ones, 0, bytes * 8 * sizeof(*ones));
	for (size_t r = 0; r < chip->count; r++) {
		const u8 *data = chip->read[r]->data + offset;

		/* Four counters to a word: none can carry into the next. */
		for (size_t i = 0; i < 2 * bytes; i++) {
			u64 sum, add;

			memcpy(&sum, ones + 4 * i, sizeof(sum));
			memcpy(&add, spread[data[i / 2] >> i % 2 * 4 & 15],
			       sizeof(add));
			sum += add;
			memcpy(ones + 4 * i, &sum, sizeof(sum));
		}
	}
}

/*
 * How often a fresh read will differ from the majority of @reads, in a cell on
 * which @dissent of them were outvoted. Holding each read against the majority
 * of the others tells that, as an even number of votes is no better than one
 * vote fewer. An odd number is better, and gets a quarter of the way from that
 * figure to the dissenters' share.
 */
static double fresh_noise(size_t reads, size_t dissent)
{
	const double share = (double)dissent / (double)reads;

	if (2 * dissent == reads)
		return 1;
	if (dissent && 2 * dissent + 1 == reads)
		return share + 0.75 * (1 - share) / 2;
	return share;
}

static void vote(struct pufkey_chip *chip, size_t index, const u16 *ones)
{
	const size_t offset = pufkey_chip_offset(chip, index);
	struct pufkey_block *block = &chip->block[index];

	memset(block, 0, sizeof(*block));
	memset(chip->majority + offset, 0, PUFKEY_BLOCK_BYTES);
	for (size_t i = 0; i < PUFKEY_BLOCK_BITS; i++) {
		const size_t zeros = chip->count - ones[i];
		const size_t dissent = pufkey_min(ones[i], zeros);
		const u32 first = pufkey_bit(chip->read[0]->data + offset, i);

		pufkey_bit_or(chip->majority + offset, i,
			      ones[i] == zeros ? first : ones[i] > zeros);
		if (dissent) {
			block->unstable++;
			block->noise += fresh_noise(chip->count, dissent);
		}
	}
	block->noise /= PUFKEY_BLOCK_BITS;
}

void pufkey_chip_survey(struct pufkey_chip *chip)
{
	u16 ones[BATCH_BLOCKS * PUFKEY_BLOCK_BITS];
	struct pufkey_run run = {};

	for (; run.first < chip->blocks; run.first += run.count) {
		run.count = pufkey_min(BATCH_BLOCKS, chip->blocks - run.first);
		pufkey_chip_tally(chip, run, ones);
		for (size_t i = 0; i < run.count; i++)
			vote(chip, run.first + i, ones + i * PUFKEY_BLOCK_BITS);
	}
	memzero_explicit(ones, sizeof(ones));
	if (!chip->signs)
		pufkey_faults_find(chip);
}

bool pufkey_chip_next_run(const struct pufkey_chip *chip,
			  struct pufkey_run *run)
{
	run->first += run->count;
	run->count = 0;
	while (run->first + run->count < chip->blocks &&
	       chip->block[run->first + run->count].fault ==
	       chip->block[run->first].fault)
		run->count++;
	return run->count;
}

size_t pufkey_chip_count(const struct pufkey_chip *chip,
			 enum pufkey_fault fault)
{
	size_t count = 0;

	for (size_t b = 0; b < chip->blocks; b++)
		count += chip->block[b].fault == fault;
	return count;
}

double pufkey_chip_noise(const struct pufkey_chip *chip, struct pufkey_run run)
{
	double sum = 0, count = 0;

	for (size_t b = run.first; b < run.first + run.count; b++) {
		if (chip->block[b].fault == PUFKEY_HEALTHY) {
			sum += chip->block[b].noise;
			count++;
		}
	}
	return chip->count > 1 && count > 0 ? sum / count : -1;
}
