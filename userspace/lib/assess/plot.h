/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_PLOT_H
#define PUFKEY_PLOT_H

#include "chip.h"

/*
 * Draws bias, noise and faults across the dump as SVG, with @window marked
 * unless its length is 0. The caller frees the text.
 */
char *pufkey_plot(const struct pufkey_chip *const *chip, const struct pufkey_range *window,
		  size_t count);

#endif
