/* SPDX-License-Identifier: GPL-2.0 */
/* Enrollment of simulated chips, for the unit tests and the benchmarks. */
#ifndef PUFKEY_TRIAL_H
#define PUFKEY_TRIAL_H

#include "lib/enroll/enroll.h"
#include "sim/sim.h"

#define TRIAL_MAX_READS 16

struct trial {
	struct pufkey_read read[TRIAL_MAX_READS];
	size_t count;
};

/* Reads 0 to @count - 1 of @source's chip. */
void trial_init(struct trial *trial, struct sim_source source, size_t count,
		size_t bytes);
void trial_free(struct trial *trial);

/* Enrolls from the first @count of @read. NULL after a refusal. */
struct pufkey_enrollment *trial_enroll(const struct pufkey_read *read, size_t count,
				       const struct pufkey_request *request);

/*
 * Flips each cell of the enrolled majority with odds @noise, runs the whole
 * reconstruction, and counts how many of @trials give no key.
 */
size_t trial_failures(const struct pufkey_enrollment *enrollment, double noise,
		      size_t trials, u64 seed);

/* The calculated bound for that, where the quantizer changed no bit. */
double trial_bound(const struct pufkey_enrollment *enrollment, double noise);

#endif
