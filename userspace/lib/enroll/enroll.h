/* SPDX-License-Identifier: GPL-2.0 */
/* Enrollment: from reads of one chip to a proven helper file. */
#ifndef PUFKEY_ENROLL_H
#define PUFKEY_ENROLL_H

#include <pufkey/derive.h>
#include <pufkey/helper.h>

#include "bound.h"
#include "lib/assess/chip.h"
#include "lib/assess/counts.h"
#include "lib/assess/entropy.h"
#include "lib/codes.h"

#define PUFKEY_DEFAULT_STRENGTH	128
/* Below this, even a fixed profile refuses. */
#define PUFKEY_LEAST_STRENGTH	64

/* Where a field is zero or NULL, enrollment chooses. */
struct pufkey_request {
	const struct pufkey_design *design;	/* a fixed code */
	const struct pufkey_model *model;	/* makes the reads counts */
	const u8 *root;				/* PUFKEY_ROOT_BYTES */
	double noise;
	unsigned int strength;
	enum pufkey_front_end front_end;
	struct pufkey_range range;

	/* For a second enrollment: the window of the first, to keep clear of. */
	struct pufkey_range old;
	bool reuse;		/* unless there is no other room */
	/* A read that gave the old key. It must give the new one too. */
	const struct pufkey_read *witness;
};

/* What the front end chose, and what may be expected of it. */
struct pufkey_plan {
	struct pufkey_helper helper;
	u8 mask[PUFKEY_MAX_WINDOW_BYTES / 2];
	u8 bits[PUFKEY_MAX_PUF_BITS / 8];
	struct pufkey_odds odds;
	struct pufkey_channel channel;	/* what the code is for */
	double failure_rate;		/* there: a bound, or a design's target */
	double measured_noise;		/* negative if unknown */
};

struct pufkey_enrollment {
	/* The first for memory; the second, with its own chip, for counts. */
	struct pufkey_chip memory;
	struct pufkey_counts counts;
	struct pufkey_plan plan;

	/* Where the reads start, and so the module's window must. */
	struct pufkey_address address;
	double strength;
	unsigned int distortion_bits;
	unsigned int least_margin_percent;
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

/* Returns 0, or -1 with a refusal among @findings. It writes no file. */
int pufkey_enroll(struct pufkey_enrollment *enrollment,
		  const struct pufkey_read *const *read, size_t count,
		  const struct pufkey_request *request,
		  struct pufkey_findings *findings);

/* The front ends' halves of that. The strength in @request is not zero. */
int pufkey_plan_memory(struct pufkey_plan *plan, struct pufkey_chip *chip,
		       const struct pufkey_request *request,
		       struct pufkey_findings *findings);
int pufkey_plan_counts(struct pufkey_plan *plan,
		       const struct pufkey_counts *counts,
		       const struct pufkey_request *request,
		       struct pufkey_findings *findings);

/* Makes a fixed code @plan's. */
void pufkey_plan_design(struct pufkey_plan *plan,
			const struct pufkey_design *design);

double pufkey_plan_strength(const struct pufkey_plan *plan);

#endif
