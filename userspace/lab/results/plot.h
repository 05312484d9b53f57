/* SPDX-License-Identifier: GPL-2.0 */
/* A figure is one gnuplot script that holds its data, and the image from it. */
#ifndef LAB_PLOT_H
#define LAB_PLOT_H

#include <stdio.h>

#include "lib/base/error.h"

struct lab_plot {
	FILE *script;
	char *text;
	size_t bytes;
	char commands[4096];
	unsigned int series;
};

/* Returns 0 if gnuplot can be run. */
int lab_plot_check(struct pufkey_error *error);

__printf(2, 3) void lab_plot_begin(struct lab_plot *plot, const char *settings, ...);

/* @style is what follows "with". Points then go into this series. */
__printf(4, 5) void lab_plot_series(struct lab_plot *plot, const char *style,
				    unsigned int colour, const char *title, ...);
void lab_plot_point(struct lab_plot *plot, double x, double y);
void lab_plot_bar(struct lab_plot *plot, double x, double y, double low, double high);

/* The leader writes NAME.gnuplot and NAME.png. */
int lab_plot_end(struct lab_plot *plot, const char *directory, const char *name,
		 struct pufkey_error *error);

#endif
