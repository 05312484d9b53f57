// SPDX-License-Identifier: GPL-2.0
/* How far each kind of code can go, when only end-to-end failures count. */
#include <stdio.h>

#include "lib/codes/rank.h"

#include "results.h"

/* Trials by importance are slower than plain ones, and tell more. */
#define IMPORTANCE_SHARE	100
#define POLAR_SHARE		20

static void add_point(struct lab_study *study, struct lab_sweep *sweep,
		      const struct lab_experiment *experiment, unsigned int helper_bits)
{
	const bool weighted = experiment->aim > 0;
	const u64 trials = study->point_trials / (weighted ? IMPORTANCE_SHARE : POLAR_SHARE);
	struct json_object *row = lab_add_row(study->report, "fewer_helper_bits");
	struct lab_tally tally = { 0 };
	double rate, error;

	lab_run(experiment, trials, &tally);
	rate = (weighted ? tally.weight.sum : (double)tally.failures) / (double)trials;
	error = sqrt(weighted ? tally.weight.squares : (double)tally.failures) / (double)trials;

	lab_add_text(row, "code", sweep->name);
	lab_add_count(row, "helper_bits", helper_bits);
	lab_add_text(row, "sampling", weighted ? "importance" : "plain");
	lab_add_count(row, "failures", tally.failures);
	lab_add_count(row, "trials", trials);
	lab_add_real(row, "estimate", tally.failures ? rate : NAN);
	lab_add_real(row, "standard_error", tally.failures ? error : NAN);
	if (!tally.failures)
		return;
	sweep->helper_bits[sweep->points] = helper_bits;
	sweep->rate[sweep->points] = rate;
	sweep->error[sweep->points++] = error;
}

static void sweep_compact(struct lab_study *study, struct lab_sweep *sweep,
			  bool with_list)
{
	const struct lab_subject *subject = &study->subject[LAB_PAPER_CODES];
	struct lab_experiment experiment = subject->experiment;
	struct pufkey_design design = subject->design;

	if (!with_list)
		design.list_size = 1;
	experiment.design = &design;
	experiment.stream = LAB_STREAM_CONFIRM;
	snprintf(sweep->name, sizeof(sweep->name), "compact, list of %u", design.list_size);

	for (unsigned int i = 0; i < LAB_SWEEP_POINTS; i++) {
		const unsigned int helper_bits = with_list ? 40 + 6 * i : 40 + 14 * i;

		/* Roughly the rate to expect. It affects only the precision. */
		experiment.aim = (with_list ? 1e-4 : 1e-2) / pow(10, i);
		pufkey_extra_spread(&design.code.extra[0], design.code.steps, helper_bits);
		if (pufkey_code_rank(&design.code) == design.code.steps + helper_bits)
			add_point(study, sweep, &experiment, helper_bits);
	}
}

static void sweep_polar(struct lab_study *study, struct lab_sweep *sweep,
			const struct lab_subject *subject)
{
	struct lab_experiment experiment = subject->experiment;
	struct lab_polar polar;

	experiment.polar = &polar;
	snprintf(sweep->name, sizeof(sweep->name), "%s", subject->name);
	for (unsigned int i = 0; i < LAB_SWEEP_POINTS; i++) {
		lab_polar_init(&polar, subject->polar.length, 64 + 24 * i);
		add_point(study, sweep, &experiment, polar.helper_bits);
	}
}

void lab_make_sweeps(struct lab_study *study)
{
	struct lab_sweep *sweep = study->sweep;

	sweep_compact(study, sweep++, true);
	sweep_compact(study, sweep++, false);
	for (size_t i = 0; i < LAB_PAPER_CODES; i++)
		if (study->subject[i].experiment.polar)
			sweep_polar(study, sweep++, &study->subject[i]);
}
