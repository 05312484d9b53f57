/* SPDX-License-Identifier: GPL-2.0 */
/* The paper's tables and figures, made again. */
#ifndef LAB_RESULTS_H
#define LAB_RESULTS_H

#include "../analysis/bounds.h"
#include "../report.h"
#include "../sim/experiment.h"
#include "../sim/polar.h"
#include "paper.h"

#define LAB_SWEEP_POINTS 5

/* The failure rate end to end, as helper bits are taken away. */
struct lab_sweep {
	char name[40];
	size_t points;
	double helper_bits[LAB_SWEEP_POINTS];
	double rate[LAB_SWEEP_POINTS];
	double error[LAB_SWEEP_POINTS];
};

struct lab_subject {
	const char *name;
	const struct lab_paper_code *paper;	/* NULL for compact */
	struct pufkey_design design;
	struct lab_polar polar;
	struct lab_experiment experiment;	/* points to one of those two */
	unsigned int helper_bits;
	struct lab_curve curve;
};

struct lab_study {
	const char *directory;
	u64 trials;		/* end to end */
	u64 point_trials;
	u64 seed;
	bool quick;
	struct json_object *report;
	struct lab_subject subject[LAB_PAPER_CODES + 1];	/* compact is last */
	struct lab_sweep sweep[4];
};

void lab_make_tables(struct lab_study *study);

/* These need the tables made, and return 0, or -1 with @error set. */
int lab_make_proofs(struct lab_study *study, struct pufkey_error *error);
int lab_make_figures(const struct lab_study *study, struct pufkey_error *error);

void lab_make_sweeps(struct lab_study *study);

/* False if no BCH code meets @target. */
bool lab_add_baselines(struct json_object *report, const struct lab_target *target);

#endif
