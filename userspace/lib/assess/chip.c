// SPDX-License-Identifier: GPL-2.0
#include "chip.h"

#include <stdio.h>
#include <stdlib.h>

#include "lib/reads/window.h"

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
				     "%s has only %zu bytes; dump more of the window, or lower {offset} or {length}",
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
	chip->doubts = pufkey_alloc(chip->blocks, PUFKEY_BLOCK_BYTES);
	chip->block = pufkey_alloc(chip->blocks, sizeof(*chip->block));
	return 0;
}

void pufkey_chip_free(struct pufkey_chip *chip)
{
	pufkey_free(chip->majority);
	pufkey_free(chip->doubts);
	pufkey_free(chip->block);
	pufkey_free(chip->read);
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

void pufkey_chip_mark(struct pufkey_chip *chip, struct pufkey_run run,
		      enum pufkey_fault fault, size_t period_bits)
{
	for (size_t b = run.first; b < run.first + run.count; b++) {
		if (chip->block[b].fault == PUFKEY_HEALTHY) {
			chip->block[b].fault = fault;
			chip->block[b].period_bits = period_bits;
		}
	}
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
