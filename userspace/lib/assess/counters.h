/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_COUNTERS_H
#define PUFKEY_COUNTERS_H

#include "chip.h"

/*
 * Are the reads of a surveyed @chip raw counters? Their middle bits pass for cells, but
 * all of those change together with the temperature.
 */
bool pufkey_chip_holds_counters(const struct pufkey_chip *chip);

#endif
