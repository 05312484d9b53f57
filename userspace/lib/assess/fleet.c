// SPDX-License-Identifier: GPL-2.0
#include "fleet.h"

#include <math.h>

#include "lib/base/stats.h"
#include "sift_reads.h"

/* A share of the distance that chance would give. */
#define RELATED 0.95

static bool healthy_in_all(const struct pufkey_chip *const *chip, size_t count,
			   size_t block)
{
	for (size_t c = 0; c < count; c++)
		if (block >= chip[c]->blocks || chip[c]->block[block].fault)
			return false;
	return true;
}

static void add_block(struct pufkey_fleet *fleet,
		      const struct pufkey_chip *const *chip, size_t count,
		      size_t block)
{
	const double chips = (double)count;
	double share = 0;

	for (size_t i = 0; i < PUFKEY_BLOCK_BITS; i++) {
		size_t ones = 0;

		for (size_t c = 0; c < count; c++)
			ones += pufkey_bit(pufkey_chip_cells(chip[c], block), i);
		fleet->distance += 2 * (double)(ones * (count - ones)) /
				   (chips * (chips - 1));
		fleet->common += !ones || ones == count;
		share += (double)ones / (chips * PUFKEY_BLOCK_BITS);
	}
	fleet->distance_by_chance += PUFKEY_BLOCK_BITS * 2 * share * (1 - share);
	fleet->common_by_chance += PUFKEY_BLOCK_BITS *
				   (pow(share, chips) + pow(1 - share, chips));
	fleet->bytes += PUFKEY_BLOCK_BYTES;
}

void pufkey_fleet_compare(struct pufkey_fleet *fleet,
			  const struct pufkey_chip *const *chip, size_t count,
			  struct pufkey_findings *findings)
{
	double cells;

	memset(fleet, 0, sizeof(*fleet));
	for (size_t b = 0; b < chip[0]->blocks; b++)
		if (healthy_in_all(chip, count, b))
			add_block(fleet, chip, count, b);
	if (!fleet->bytes)
		return;

	cells = 8 * (double)fleet->bytes;
	fleet->distance /= cells;
	fleet->distance_by_chance /= cells;
	fleet->common /= cells;
	fleet->common_by_chance /= cells;
	if (fleet->distance < RELATED * fleet->distance_by_chance -
			      1.5 / sqrt(cells * (double)(count - 1)))
		pufkey_warn(findings, "common-cells",
			    "the chips differ in %.1f%% of their bits where chance would give %.1f%%: they share a pattern, which the estimate for one chip cannot see; %s",
			    100 * fleet->distance, 100 * fleet->distance_by_chance,
			    chip[0]->signs ? "a fleet model of this design removes it" :
			    "use another region, or {strength} 256");
}

bool pufkey_fleet_alike(const struct pufkey_chip *a, const struct pufkey_chip *b,
			struct pufkey_range window)
{
	/* Five standard deviations, on top of a plain likeness. */
	const double limit = 0.9 - 5 / sqrt(8 * (double)window.length);

	return window.offset + window.length <= pufkey_min(a->end, b->end) &&
	       pufkey_unlikeness(a->majority + window.offset,
				 b->majority + window.offset, window.length) < limit;
}
