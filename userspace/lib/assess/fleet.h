/* SPDX-License-Identifier: GPL-2.0 */
/* Reads of several chips: which are whose, and how far apart the chips lie. */
#ifndef PUFKEY_FLEET_H
#define PUFKEY_FLEET_H

#include "chip.h"

struct pufkey_set {
	char *name;		/* a directory or a file */
	const struct pufkey_read **read;
	size_t count;
};

struct pufkey_sets {
	struct pufkey_set *set;
	size_t count;
};

/*
 * A file of several samples is a set. Other reads form sets by the number that
 * @owner has for each read or, if that is NULL, by their directory.
 */
void pufkey_sets_split(struct pufkey_sets *sets, const struct pufkey_reads *reads,
		       const size_t *owner);

/* Joins the sets that turn out to be of one chip. */
void pufkey_sets_join(struct pufkey_sets *sets, bool counts,
		      struct pufkey_range range);

void pufkey_sets_free(struct pufkey_sets *sets);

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
