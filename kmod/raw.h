/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_RAW_H
#define PUFKEY_RAW_H

#include <linux/types.h>

struct device;

/* Offers reads of a PUF of so many @bytes, while @dev is bound. */
int pufkey_raw_offer(struct device *dev, size_t bytes);

#endif
