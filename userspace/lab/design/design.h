/* SPDX-License-Identifier: GPL-2.0 */
/* From a target to a nested code. */
#ifndef LAB_DESIGN_H
#define LAB_DESIGN_H

#include "../analysis/bounds.h"
#include "../sim/experiment.h"
#include "search.h"

struct lab_brief {
	struct lab_target target;
	unsigned int memory;
	unsigned int width;		/* 0: choose */
	unsigned int helper_bits;	/* 0: as few as meet the target */
	unsigned int list_size;
	bool measured;			/* else the paper's procedure */
	bool freeze_randomly;		/* else evenly */
	u64 iterations;			/* of Algorithm 1 */
	u64 extra_iterations;		/* of Algorithm 2 */
	u64 candidates;			/* whose failures are measured */
	u64 trials;			/* for one measurement */
	u64 seed;
};

/* What a design measured on its way. Zero where it did not. */
struct lab_findings {
	double crossover;		/* of Cs, at the target failure rate */
	double distortion_allowed;
	struct lab_tally estimate;	/* by importance, on fresh words */
};

/* Fills in all of @design but its command. Returns 0, or -1 with @error set. */
int lab_design(const struct lab_brief *brief, struct pufkey_design *design,
	       struct lab_findings *findings, struct pufkey_error *error);

/*
 * The incremental procedure: gives @mother extra inputs by Algorithm 2, one
 * after another, and freezes the last in some steps to leave @helper_bits.
 * Returns how many of the @keep best choices for that last one are in @best.
 */
size_t lab_nest(const struct lab_brief *brief, const struct pufkey_code *mother,
		unsigned int helper_bits, size_t keep, struct pufkey_code *best);

/*
 * Gives design->code the fewest helper bits for which @will_do holds. Returns
 * false if not even the whole space will do.
 */
bool lab_nest_fewest(const struct lab_brief *brief, struct pufkey_design *design,
		     bool (*will_do)(const struct pufkey_design *design,
				     void *context),
		     void *context);

/* The paper's sizing: until the mean distortion is at most @allowed. */
bool lab_nest_for_distortion(const struct lab_brief *brief,
			     struct pufkey_design *design, double allowed);

double lab_mean_distortion(struct lab_experiment experiment);

/* The design by measured failures, from the best few @mothers. */
bool lab_design_measured(const struct lab_brief *brief,
			 const struct pufkey_code *mothers, size_t count,
			 struct pufkey_design *design, struct lab_tally *estimate);

#endif
