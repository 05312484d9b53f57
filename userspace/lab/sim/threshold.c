// SPDX-License-Identifier: GPL-2.0
#include <gsl/gsl_fit.h>

#include "../analysis/bounds.h"
#include "experiment.h"
#include "polar.h"

#define ENOUGH_FAILURES	100
#define FEWEST_FAILURES	5
#define FIRST_TRIALS	1024
#define FIT_POINTS	4
/* Each point aims at this share of the failure rate of the one before. */
#define DESCENT		0.3

static double rate_of(const struct lab_tally *tally)
{
	return (double)tally->failures / (double)tally->trials;
}

static struct lab_tally measure(const struct lab_experiment *experiment,
				u64 max_trials)
{
	struct lab_tally tally = { 0 };

	while (tally.failures < ENOUGH_FAILURES && tally.trials < max_trials) {
		const u64 next = tally.trials + tally.trials / 4 + FIRST_TRIALS;

		lab_run(experiment, next < max_trials ? next : max_trials, &tally);
	}
	return tally;
}

/* log(rate) = @base + @slope log(noise), through the curve's last points. */
static bool fit(const struct lab_curve *curve, double *base, double *slope)
{
	const size_t count = curve->points < FIT_POINTS ? curve->points : FIT_POINTS;
	double x[FIT_POINTS], y[FIT_POINTS], weight[FIT_POINTS], unused[4];

	if (count < 2)
		return false;
	for (size_t i = 0; i < count; i++) {
		const size_t at = curve->points - count + i;

		x[i] = log(curve->noise[at]);
		y[i] = log(rate_of(&curve->tally[at]));
		weight[i] = (double)curve->tally[at].failures;
	}
	gsl_fit_wlinear(x, 1, weight, 1, y, 1, count, base, slope, &unused[0],
			&unused[1], &unused[2], &unused[3]);
	return *slope > 0;
}

double lab_threshold(struct lab_experiment experiment, double failure_rate,
		     u64 max_trials, struct lab_curve *curve)
{
	const unsigned int secret_bits = experiment.polar ?
		LAB_POLAR_SECRET_BITS : experiment.design->code.steps;
	double base, slope;

	experiment.channel = LAB_PLAIN;
	experiment.noise = lab_converse_noise(lab_puf_bits(&experiment),
					      secret_bits, 0.01);
	for (curve->points = 0; curve->points < LAB_MAX_POINTS;) {
		struct lab_tally tally;
		double step = 0.95;

		experiment.stream = LAB_STREAM_THRESHOLD + curve->points;
		tally = measure(&experiment, max_trials);
		if (tally.failures < FEWEST_FAILURES)
			break;
		curve->noise[curve->points] = experiment.noise;
		curve->tally[curve->points++] = tally;

		if (fit(curve, &base, &slope)) {
			if (rate_of(&tally) <= failure_rate ||
			    tally.failures < ENOUGH_FAILURES / 2)
				break;
			step = fmax(0.85, pow(DESCENT, 1 / slope));
		}
		experiment.noise *= step;
	}
	if (!fit(curve, &base, &slope))
		return 0;
	return exp((log(failure_rate) - base) / slope);
}
