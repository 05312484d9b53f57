/* SPDX-License-Identifier: GPL-2.0 */
/* The fleet model for ring oscillators, from the counts of many chips. */
#ifndef PUFKEY_MODEL_BUILD_H
#define PUFKEY_MODEL_BUILD_H

#include <uapi/pufkey_model.h>

#include "lib/assess/sets.h"

#define PUFKEY_MIN_MODEL_CHIPS 8

struct pufkey_built_model {
	size_t chips, oscillators, entries;
	/* Coefficients left out, by the reason. */
	size_t systematic, noisy, correlated;
	/* The mean share of signs in which two chips differ. */
	double distance;
	size_t file_bytes;
	u8 file[PUFKEY_MODEL_MAX_BYTES];
};

/* Each of @sets is a chip. Returns 0, or -1 with a refusal in @findings. */
int pufkey_model_build(struct pufkey_built_model *model,
		       const struct pufkey_sets *sets, struct pufkey_range range,
		       struct pufkey_findings *findings);

#endif
