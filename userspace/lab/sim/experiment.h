/* SPDX-License-Identifier: GPL-2.0 */
/* Monte Carlo experiments. A trial depends only on the seed and its number. */
#ifndef LAB_EXPERIMENT_H
#define LAB_EXPERIMENT_H

#include "lib/codes/codes.h"

#include "../random.h"

enum lab_channel {
	LAB_END_TO_END,		/* a uniform word is quantized, then disturbed */
	LAB_PAIRS,		/* the same, each bit being two noisy cells */
	LAB_PLAIN,		/* a word of Cs is disturbed */
	LAB_QUANTIZE_ONLY,
};

struct lab_polar;

struct lab_experiment {
	const struct pufkey_design *design;	/* one of these two */
	const struct lab_polar *polar;
	enum lab_channel channel;
	double noise;
	u64 seed;
	unsigned int stream;
	/* Unless zero: sample by importance, for a failure rate near this. */
	double aim;
};

/* The sum of the failures' likelihood ratios, and of their squares. */
struct lab_weight {
	double sum;
	double squares;
};

struct lab_tally {
	u64 trials;
	u64 failures;
	u64 first_wrong;	/* failures if only the first guess counted */
	u64 distortion_bits;
	struct lab_weight weight;
	struct lab_weight first_weight;
};

unsigned int lab_puf_bits(const struct lab_experiment *experiment);
double lab_distortion(const struct lab_experiment *experiment,
		      const struct lab_tally *tally);

/* Runs the trials from tally->trials up to @trials, on all cores and ranks. */
void lab_run(const struct lab_experiment *experiment, u64 trials,
	     struct lab_tally *tally);

/* Runs a second or so of them. */
void lab_run_round(const struct lab_experiment *experiment, u64 trials,
		   struct lab_tally *tally);

/*
 * Like lab_run() from the start, but takes up what the file @checkpoint holds,
 * and keeps it current. It may be NULL. SIGINT and SIGTERM give an error.
 */
int lab_run_resumable(const struct lab_experiment *experiment, u64 trials,
		      const char *checkpoint, struct lab_tally *tally,
		      struct pufkey_error *error);

/* Both add @count trials from number @first on, in this thread. */
void lab_convolutional_trials(const struct lab_experiment *experiment, u64 first,
			      u64 count, struct lab_tally *tally);
void lab_polar_trials(const struct lab_experiment *experiment, u64 first,
		      u64 count, struct lab_tally *tally);

#define LAB_MAX_POINTS 48

struct lab_curve {
	size_t points;
	double noise[LAB_MAX_POINTS];
	struct lab_tally tally[LAB_MAX_POINTS];
};

/*
 * The noise at which a plain channel gives @failure_rate, from points of at
 * most @max_trials at falling noise. A power law through the last few bridges
 * the rest of the way. Returns 0 if the trials were too few for that.
 */
double lab_threshold(struct lab_experiment experiment, double failure_rate,
		     u64 max_trials, struct lab_curve *curve);

#endif
