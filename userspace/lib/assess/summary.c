// SPDX-License-Identifier: GPL-2.0
#include "summary.h"

#include <math.h>

#include "lib/base/stats.h"

#define REGION_BLOCKS	(PUFKEY_REGION_BYTES / PUFKEY_BLOCK_BYTES)
#define SCAN_BLOCKS	(8192 / PUFKEY_BLOCK_BYTES)

static bool counted(const struct pufkey_summary *summary,
		    const struct pufkey_block *block)
{
	return block->fault == PUFKEY_HEALTHY || !summary->healthy_bytes;
}

static void weigh_cells(struct pufkey_summary *summary,
			const struct pufkey_chip *chip)
{
	double cells = 0, unstable = 0, noise = 0;

	for (size_t b = 0; b < chip->blocks; b++) {
		if (!counted(summary, &chip->block[b]))
			continue;
		for (size_t i = 0; i < PUFKEY_BLOCK_BITS; i++)
			summary->position_ones[(chip->start * 8 + i) % PUFKEY_WORD_POSITIONS] +=
				pufkey_bit(pufkey_chip_cells(chip, b), i);
		cells += PUFKEY_BLOCK_BITS;
		unstable += chip->block[b].unstable;
		noise += chip->block[b].noise * PUFKEY_BLOCK_BITS;
	}
	for (size_t p = 0; p < PUFKEY_WORD_POSITIONS; p++) {
		summary->ones += summary->position_ones[p] / cells;
		summary->position_ones[p] *= PUFKEY_WORD_POSITIONS / cells;
	}
	summary->noise = chip->count > 1 ? noise / cells : -1;
	summary->stable = chip->count > 1 ? 1 - unstable / cells : -1;
}

static void weigh_regions(struct pufkey_summary *summary,
			  const struct pufkey_chip *chip)
{
	size_t blocks = 0, ones = 0;

	summary->least_region_ones = summary->ones;
	summary->most_region_ones = summary->ones;
	for (size_t b = 0; b < chip->blocks; b++) {
		double share;

		if (!counted(summary, &chip->block[b]))
			continue;
		ones += pufkey_ones(pufkey_chip_cells(chip, b), PUFKEY_BLOCK_BYTES);
		if (++blocks % REGION_BLOCKS)
			continue;
		share = (double)ones / (8.0 * PUFKEY_REGION_BYTES);
		summary->least_region_ones = fmin(summary->least_region_ones, share);
		summary->most_region_ones = fmax(summary->most_region_ones, share);
		ones = 0;
	}
}

static void scan_lags(struct pufkey_summary *summary,
		      const struct pufkey_chip *chip)
{
	struct pufkey_run longest = {};
	struct pufkey_lags lags;

	for (struct pufkey_run run = {}; pufkey_chip_next_run(chip, &run);)
		if (counted(summary, &chip->block[run.first]) &&
		    run.count > longest.count)
			longest = run;
	summary->scanned_bytes = pufkey_min(longest.count, SCAN_BLOCKS) *
				 PUFKEY_BLOCK_BYTES;
	pufkey_lags_scan(pufkey_chip_cells(chip, longest.first),
			 summary->scanned_bytes, &lags);
	summary->strongest = lags.period.bits ? lags.period : lags.strong[0];
}

void pufkey_summarize(struct pufkey_summary *summary,
		      const struct pufkey_chip *chip)
{
	memset(summary, 0, sizeof(*summary));
	summary->healthy_bytes = pufkey_chip_count(chip, PUFKEY_HEALTHY) *
				 PUFKEY_BLOCK_BYTES;
	weigh_cells(summary, chip);
	weigh_regions(summary, chip);
	scan_lags(summary, chip);
}
