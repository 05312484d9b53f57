/* SPDX-License-Identifier: GPL-2.0 */
/* Reads of several chips: which are whose. */
#ifndef PUFKEY_SETS_H
#define PUFKEY_SETS_H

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
 * A file of several samples is a set. Other reads form sets by their chip's
 * number or, without @by_chip, by their directory.
 */
void pufkey_sets_split(struct pufkey_sets *sets, const struct pufkey_reads *reads,
		       bool by_chip);

/* Joins the sets that turn out to be of one chip. */
void pufkey_sets_join(struct pufkey_sets *sets, bool counts,
		      struct pufkey_range range);

void pufkey_sets_free(struct pufkey_sets *sets);

#endif
