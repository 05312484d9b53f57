/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_NVMEM_H
#define PUFKEY_NVMEM_H

#include <linux/types.h>

struct device;

/* A whole cell of @dev's, in memory from kmalloc(), or an error pointer. */
u8 *pufkey_nvmem_read(struct device *dev, const char *name, size_t *bytes);

#endif
