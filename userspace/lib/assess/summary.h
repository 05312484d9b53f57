/* SPDX-License-Identifier: GPL-2.0 */
/* The figures that describe a surveyed chip. */
#ifndef PUFKEY_SUMMARY_H
#define PUFKEY_SUMMARY_H

#include "chip.h"
#include "lags.h"

#define PUFKEY_WORD_POSITIONS	32
#define PUFKEY_REGION_BYTES	1024

/* Shares are of the healthy cells, or of all where none is healthy. */
struct pufkey_summary {
	size_t healthy_bytes;
	double ones;
	double least_region_ones, most_region_ones;
	double position_ones[PUFKEY_WORD_POSITIONS];
	double noise, stable;	/* negative from one read */
	/* At the start of the longest run; zeros if none is beyond chance. */
	struct pufkey_lag strongest;
	size_t scanned_bytes;
};

void pufkey_summarize(struct pufkey_summary *summary,
		      const struct pufkey_chip *chip);

#endif
