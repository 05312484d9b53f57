// SPDX-License-Identifier: GPL-2.0
/* The calculated failure bound, beside simulation where failures show. */
#include <math.h>
#include <stdio.h>

#include "../support/trial.h"

#define TRIALS 50000

/* The mean at which a Poisson count is at most @failures 5% of the time. */
static double upper_limit(size_t failures)
{
	double low = 0, high = 2 * (double)failures + 10;

	for (int i = 0; i < 40; i++) {
		const double mean = (low + high) / 2;
		double tail = 0;

		for (size_t k = 0; k <= failures; k++)
			tail += exp((double)k * log(mean) - mean - lgamma((double)k + 1));
		*(tail > 0.05 ? &low : &high) = mean;
	}
	return high;
}

static int run(double design, double noise)
{
	const struct sim_source source = { .chip = 1, .noise = 0.04, .ones = 0.5 };
	const struct pufkey_request request = { .noise = design };
	struct pufkey_enrollment *enrollment;
	struct trial trial;
	size_t failures;

	trial_init(&trial, source, 5, 1024);
	enrollment = trial_enroll(trial.read, trial.count, &request);
	if (enrollment) {
		failures = trial_failures(enrollment, noise, TRIALS, 1);
		printf("%7.2f %6u %5u %6.3f %9zu %11.1e %9.1e\n", design,
		       enrollment->helper.code.memory, enrollment->helper.code.width,
		       noise, failures, upper_limit(failures) / TRIALS,
		       trial_bound(enrollment, noise));
		pufkey_enrollment_free(enrollment);
	}
	trial_free(&trial);
	return !enrollment;
}

int main(void)
{
	printf("The sram profile from 1 KiB: failures in %d whole reconstructions\n",
	       TRIALS);
	printf("%7s %6s %5s %6s %9s %11s %9s\n", "--noise", "memory", "width",
	       "noise", "failures", "95% at most", "bound");
	return run(0.15, 0.22) | run(0.15, 0.23) | run(0.25, 0.3) | run(0.25, 0.305);
}
