/* SPDX-License-Identifier: GPL-2.0 */
/* Reads of several chips: how far apart the chips lie. */
#ifndef PUFKEY_FLEET_H
#define PUFKEY_FLEET_H

#include "chip.h"

/* Over the blocks that are healthy in every chip. All are shares of cells. */
struct pufkey_fleet {
	size_t bytes;
	/* The mean over pairs of chips, and what their bias alone would give. */
	double distance, distance_by_chance;
	/* Cells with the same value in every chip. */
	double common, common_by_chance;
};

/* Warns if the surveyed chips have more in common than chance explains. */
void pufkey_fleet_compare(struct pufkey_fleet *fleet,
			  const struct pufkey_chip *const *chip, size_t count,
			  struct pufkey_findings *findings);

/* Are two chips so alike in @window that one gives the other's key away? */
bool pufkey_fleet_alike(const struct pufkey_chip *a, const struct pufkey_chip *b,
			struct pufkey_range window);

#endif
