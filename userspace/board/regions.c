// SPDX-License-Identifier: GPL-2.0
#include "regions.h"

#include <stdlib.h>

#include "lib/base/error.h"

void pufkey_regions_add(struct pufkey_regions *regions, struct pufkey_area area,
			const char *name)
{
	struct pufkey_region *region;

	if (!area.bytes)
		return;
	if (regions->count == regions->room) {
		regions->room = 2 * regions->count + 16;
		region = pufkey_alloc(regions->room, sizeof(*region));
		if (regions->count)
			memcpy(region, regions->region, regions->count * sizeof(*region));
		pufkey_free(regions->region);
		regions->region = region;
	}
	region = &regions->region[regions->count++];
	region->area = area;
	region->name = memcpy(pufkey_alloc(strlen(name) + 1, 1), name, strlen(name) + 1);
}

const struct pufkey_region *pufkey_regions_find(const struct pufkey_regions *regions,
						struct pufkey_area area)
{
	for (size_t i = 0; i < regions->count; i++)
		if (pufkey_area_overlaps(regions->region[i].area, area))
			return &regions->region[i];
	return NULL;
}

bool pufkey_region_is_below(const struct pufkey_region *region,
			    const struct pufkey_region *ancestor)
{
	const size_t length = strlen(ancestor->name);

	return !strncmp(region->name, ancestor->name, length) && region->name[length] == '/';
}

static int lowest_first(const void *left, const void *right)
{
	const struct pufkey_region *a = left, *b = right;

	if (a->area.start != b->area.start)
		return a->area.start < b->area.start ? -1 : 1;
	return strcmp(a->name, b->name);
}

void pufkey_regions_sort(struct pufkey_regions *regions)
{
	if (regions->count)
		qsort(regions->region, regions->count, sizeof(*regions->region), lowest_first);
}

void pufkey_regions_free(struct pufkey_regions *regions)
{
	for (size_t i = 0; i < regions->count; i++)
		pufkey_free(regions->region[i].name);
	pufkey_free(regions->region);
	*regions = (struct pufkey_regions){};
}
