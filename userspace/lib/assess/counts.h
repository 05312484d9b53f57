/* SPDX-License-Identifier: GPL-2.0 */
/* Samples of one chip's ring-oscillator counters, transformed and checked. */
#ifndef PUFKEY_COUNTS_H
#define PUFKEY_COUNTS_H

#include <pufkey/model.h>

#include "chip.h"

struct pufkey_sample {
	/* First, so that a chip's read leads back to its sample. */
	struct pufkey_read signs;
	const struct pufkey_read *read;
	/* From the fleet's mean, in the units of a model. */
	double *deviation;
};

/*
 * With a model, an entry is one of the model's. Without, entry i is
 * coefficient i, and the fleet's mean counts as zero.
 */
struct pufkey_counts {
	size_t offset, oscillators, entries;
	struct pufkey_sample *sample;
	size_t samples;
	struct pufkey_chip chip;	/* of the signs, for pufkey_sift_reads() */
};

/* Leaves out exact duplicates. Free @counts even if this refuses. */
int pufkey_counts_init(struct pufkey_counts *counts,
		       const struct pufkey_read *const *read, size_t count,
		       struct pufkey_range range,
		       const struct pufkey_model *model,
		       struct pufkey_findings *findings);
void pufkey_counts_free(struct pufkey_counts *counts);

/* Refuses an oscillator that is off the design, as far as that is known without a @model. */
int pufkey_counts_check_strays(const struct pufkey_counts *counts,
			       const struct pufkey_model *model, struct pufkey_findings *findings);

/* As a share of the median count. Oscillators of one design differ by a few percent. */
#define PUFKEY_MAX_SCATTER 0.2
double pufkey_counts_scatter(const u8 *window, size_t oscillators);

/* The sample behind read @r of the chip. */
static inline const struct pufkey_sample *
pufkey_counts_sample(const struct pufkey_counts *counts, size_t r)
{
	return (const struct pufkey_sample *)counts->chip.read[r];
}

/*
 * Each entry's @mean deviation over the samples in use. Returns the standard
 * deviation of the noise, pooled over the entries, or -1 from one sample.
 */
double pufkey_counts_mean(const struct pufkey_counts *counts, double *mean);

#endif
