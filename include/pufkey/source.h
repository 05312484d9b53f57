/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a vendor's driver supplies reads of a PUF that is not a plain window.
 * kmod/example/ has such a driver.
 */
#ifndef PUFKEY_SOURCE_H
#define PUFKEY_SOURCE_H

#include <linux/types.h>

struct device;

/**
 * struct pufkey_source_ops - a source of PUF reads
 * @read: Copies part of the response to @buffer: memory cells as they lie, or
 *	32-bit little-endian counters. @offset and @bytes are multiples of 4
 *	and within the size registered. It keeps no copy.
 * @wipe: Optional. Makes the response unavailable until the next power cycle.
 *
 * Both may sleep, are never called concurrently, and return 0 or -errno.
 */
struct pufkey_source_ops {
	int (*read)(void *context, size_t offset, void *buffer, size_t bytes);
	int (*wipe)(void *context);
};

int devm_pufkey_source_register(struct device *dev,
				const struct pufkey_source_ops *ops,
				void *context, size_t bytes);

#endif
