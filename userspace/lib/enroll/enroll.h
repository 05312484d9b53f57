/* SPDX-License-Identifier: GPL-2.0 */
/* Enrollment: from reads of one chip to a proven helper file. */
#ifndef PUFKEY_ENROLL_H
#define PUFKEY_ENROLL_H

#include <pufkey/derive.h>

#include "lib/assess/counts.h"
#include "plan.h"

struct pufkey_enrollment {
	/* The first for memory; the second, with its own chip, for counts. */
	struct pufkey_chip memory;
	struct pufkey_counts counts;
	struct pufkey_plan plan;

	/* Where the reads start, and so the module's window must. */
	struct pufkey_address address;
	double strength;
	unsigned int distortion_bits;
	u32 errors[PUFKEY_MAX_STEPS];	/* the bits that the quantizer changed */
	int margin_percent;		/* that a fresh read can expect, or -1 */
	u8 id[PUFKEY_ID_BYTES];
	u8 file[PUFKEY_HELPER_MAX_BYTES];
	struct pufkey_helper helper;	/* as parsed from the file */
};

/* Each helper file gives N - K equations in its cells; two may solve them. */
static inline bool pufkey_window_overlaps(const struct pufkey_helper *helper,
					  struct pufkey_range range)
{
	return helper->offset_bytes < range.offset + range.length &&
	       range.offset < helper->offset_bytes + helper->window_bytes;
}

/* Zeroed. Freeing wipes it. */
struct pufkey_enrollment *pufkey_enrollment_new(void);
void pufkey_enrollment_free(struct pufkey_enrollment *enrollment);

/* The chip whose reads were screened; it has no blocks if it never was. */
const struct pufkey_chip *
pufkey_enrollment_chip(const struct pufkey_enrollment *enrollment);

/* The calculated bound on the failure rate of this very file, at @noise. */
double pufkey_enrollment_bound(const struct pufkey_enrollment *enrollment, double noise);

/* Returns 0, or -1 with a refusal among @findings. It writes no file. */
int pufkey_enroll(struct pufkey_enrollment *enrollment,
		  const struct pufkey_read *const *read, size_t count,
		  const struct pufkey_request *request,
		  struct pufkey_findings *findings);

#endif
