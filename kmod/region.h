/* SPDX-License-Identifier: GPL-2.0 */
/* Where the window lies, and whose that memory is. */
#ifndef PUFKEY_REGION_H
#define PUFKEY_REGION_H

#include <linux/ioport.h>

#include "config.h"

struct device;

struct pufkey_region {
	struct resource range;
	/* The SRAM bank that reserves the range for us, or NULL. */
	struct device_node *bank;
};

/* Finds the window, and makes it ours while @dev is bound. */
int pufkey_region_get(struct pufkey_region *region, struct device *dev,
		      const struct pufkey_config *config, struct pufkey_fault *fault);

/* Is @node one that the kernel's SRAM driver takes? */
bool pufkey_is_sram_bank(const struct device_node *node);

#endif
