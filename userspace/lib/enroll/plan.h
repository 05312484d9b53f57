/* SPDX-License-Identifier: GPL-2.0 */
/* What enrollment is asked for, and what it chooses before it makes a file. */
#ifndef PUFKEY_PLAN_H
#define PUFKEY_PLAN_H

#include <pufkey/helper.h>
#include <pufkey/model.h>

#include "bound.h"
#include "lib/assess/chip.h"
#include "lib/assess/entropy.h"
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
	bool copies;		/* reads that are all identical count as one */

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
	/* What an unnoticed write could give away at worst, and what the strength allows for. */
	unsigned int exposed_bits, hidden_bits;
	struct pufkey_channel channel;	/* what the code is for */
	double failure_rate;		/* there: a bound, or a design's target */
	double measured_noise;		/* negative if unknown */
};

/* Makes a fixed code @plan's. */
void pufkey_plan_design(struct pufkey_plan *plan, const struct pufkey_design *design);

double pufkey_plan_strength(const struct pufkey_plan *plan);

#endif
