/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_REPEATS_H
#define PUFKEY_REPEATS_H

#include "chip.h"

/* Marks near copies of other blocks, and their originals, at any distance. */
void pufkey_repeats_find(struct pufkey_chip *chip);

#endif
