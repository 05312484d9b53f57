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

/* How one board of a fleet fared. */
struct pufkey_board_figures {
	const char *name;
	size_t reads;		/* that were used */
	size_t tried, refused;	/* as first boots */
	double noise;		/* negative from one read */
	double ones;		/* the share of the rarer value, within a stripe if there are any */
	double failure_rate;	/* the worst bound of its enrollments */
	int margin_percent;	/* the least that a read left, or -1 */
};

/* Draws them as SVG, beside the @noise and, unless it is 0, the bias that the policy is for. */
char *pufkey_plot_boards(const struct pufkey_board_figures *board, size_t count, double noise,
			 double reserve_ones);

#endif
