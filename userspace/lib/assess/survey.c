// SPDX-License-Identifier: GPL-2.0
#include "survey.h"

#include "faults.h"
#include "lib/base/stats.h"

/* Blocks to tally at a time, so that each read is walked in order. */
#define BATCH_BLOCKS 64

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
