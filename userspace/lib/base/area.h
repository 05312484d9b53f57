/* SPDX-License-Identifier: GPL-2.0 */
/* Places in a board's physical address space, which is 64 bits on any host. */
#ifndef PUFKEY_AREA_H
#define PUFKEY_AREA_H

#include <inttypes.h>
#include <stdio.h>

#include <pufkey/env.h>

/* The module reads 32 bits at a time, so a window is made of whole words. */
#define PUFKEY_WORD_BYTES 4

/* Far more than any SRAM bank, and little enough to hold many. */
#define PUFKEY_MAX_READ_BYTES ((size_t)16 << 20)

/* Memory starts at 0 on some SoCs, so no value can stand for "unknown". */
struct pufkey_address {
	u64 value;
	bool known;
};

/* The sum of the two fields does not overflow. */
struct pufkey_area {
	u64 start, bytes;
};

static inline u64 pufkey_area_end(struct pufkey_area area)
{
	return area.start + area.bytes;
}

/* What both hold. It has no bytes if they are apart. */
static inline struct pufkey_area pufkey_area_common(struct pufkey_area a, struct pufkey_area b)
{
	const u64 start = a.start > b.start ? a.start : b.start;
	const u64 end = pufkey_area_end(pufkey_area_end(a) < pufkey_area_end(b) ? a : b);

	return (struct pufkey_area){ start, end > start ? end - start : 0 };
}

static inline bool pufkey_area_overlaps(struct pufkey_area a, struct pufkey_area b)
{
	return pufkey_area_common(a, b).bytes;
}

static inline bool pufkey_area_holds(struct pufkey_area outer, struct pufkey_area inner)
{
	return inner.start >= outer.start && pufkey_area_end(inner) <= pufkey_area_end(outer);
}

struct pufkey_area_name {
	char text[sizeof("0x0123456789abcdef-0x0123456789abcdef")];
};

/* The first and the last address of an @area that is not empty. */
static inline struct pufkey_area_name pufkey_area_name(struct pufkey_area area)
{
	struct pufkey_area_name name;

	snprintf(name.text, sizeof(name.text), "0x%" PRIx64 "-0x%" PRIx64, area.start,
		 pufkey_area_end(area) - 1);
	return name;
}

#endif
