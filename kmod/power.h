/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_POWER_H
#define PUFKEY_POWER_H

#include "fault.h"

struct device;
struct device_node;

/*
 * Keeps the power domains and clocks of @node on while @dev is bound. @node may
 * be NULL.
 */
int pufkey_power_on(struct device *dev, struct device_node *node, struct pufkey_fault *fault);

#endif
