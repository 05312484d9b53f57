/* SPDX-License-Identifier: GPL-2.0 */
/* Lists of areas, each with a name: the node that reserves it, or what is wrong with it. */
#ifndef PUFKEY_REGIONS_H
#define PUFKEY_REGIONS_H

#include "lib/base/area.h"

struct pufkey_region {
	struct pufkey_area area;
	char *name;
};

/* Starts out zeroed. */
struct pufkey_regions {
	struct pufkey_region *region;
	size_t count, room;
};

/* Takes a copy of @name. An empty @area is left out. */
void pufkey_regions_add(struct pufkey_regions *regions, struct pufkey_area area,
			const char *name);

/* The first region that overlaps @area, or NULL. */
const struct pufkey_region *pufkey_regions_find(const struct pufkey_regions *regions,
						struct pufkey_area area);

/* For regions that are named by path: is the node of @region below that of @ancestor? */
bool pufkey_region_is_below(const struct pufkey_region *region,
			    const struct pufkey_region *ancestor);

/* Sorts by address. */
void pufkey_regions_sort(struct pufkey_regions *regions);

void pufkey_regions_free(struct pufkey_regions *regions);

#endif
