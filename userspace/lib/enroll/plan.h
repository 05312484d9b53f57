/* SPDX-License-Identifier: GPL-2.0 */
/* What enrollment is asked for, and what it chooses before it makes a file. */
#ifndef PUFKEY_PLAN_H
#define PUFKEY_PLAN_H

#include <pufkey/policy.h>

#include "bound.h"
#include "fit.h"
#include "lib/assess/chip.h"
#include "lib/assess/entropy.h"
#include "lib/base/progress.h"
#include "lib/codes/codes.h"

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
	struct pufkey_others others;
	struct pufkey_progress progress;
	bool copies;		/* reads that are all identical count as one */

	/* Format 2. */
	bool self_enroll;	/* for making a policy: of version 2 */
	unsigned int family;
	size_t max_bytes;	/* of the file, which then holds as much noise as it can */
	/* A subcode and its cells, to keep if they still have @keep_strength. */
	struct pufkey_shape keep;
	unsigned int keep_strength;
	const struct pufkey_policy *policy;	/* whose @keep that is; nothing else will do */

	/* For a second enrollment: the window of the first, to keep clear of. */
	struct pufkey_range old;
	bool reuse;		/* unless there is no other room */
	bool old_kept;		/* @keep is the first one's, whose cells are then safe to use */
	/* A read that gave the old key. It must give the new one too. */
	const struct pufkey_read *witness;
};

/* @policy must outlive @request. */
void pufkey_request_policy(struct pufkey_request *request, const struct pufkey_policy *policy);

static inline bool pufkey_under_policy(const struct pufkey_request *request)
{
	return request->policy;
}

/* What the front end chose, and what may be expected of it. */
struct pufkey_plan {
	struct pufkey_helper helper;
	u8 mask[PUFKEY_MAX_WINDOW_BYTES / 2];
	u8 bits[PUFKEY_MAX_PUF_BITS / 8];
	struct pufkey_odds odds;
	/* What an unnoticed write could give away at worst, and what the strength allows for. */
	unsigned int exposed_bits, hidden_bits;
	unsigned int vouched_bits;	/* a policy's strength, which takes the place of an estimate */
	struct pufkey_channel channel;	/* what the code is for */
	double failure_rate;		/* there: a bound, or a design's target */
	double measured_noise;		/* negative if unknown */

	/* Format 2 quantizes while it plans. */
	struct pufkey_word dither;
	struct pufkey_fit fit;
};

/* Makes a fixed code @plan's. */
void pufkey_plan_design(struct pufkey_plan *plan, const struct pufkey_design *design);

/* Makes the subcode of @shape @plan's, with the shortest W. False if there is none. */
bool pufkey_plan_shape(struct pufkey_plan *plan, const struct pufkey_shape *shape);

/*
 * Quantizes to that subcode, with as long a W as @request calls for. The noise is the
 * channel's, but a limit on the file's length sets it, to more than @noise_to_beat.
 */
bool pufkey_plan_fit(struct pufkey_plan *plan, const float *mean, const float *reference,
		     const struct pufkey_request *request, double noise_to_beat);

/* Says that no file is as short as @request wants. Returns -1. */
int pufkey_plan_refuse_length(const struct pufkey_request *request, struct pufkey_findings *findings);

double pufkey_plan_strength(const struct pufkey_plan *plan);

/* How many bits of the secret a write of so many @bytes gives away, in format 2. */
unsigned int pufkey_bits_in_write(const struct pufkey_helper *helper, size_t bytes);

#endif
