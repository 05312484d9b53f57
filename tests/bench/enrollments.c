// SPDX-License-Identifier: GPL-2.0
/* How fast enrollment is, and how seldom it refuses a sound source. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "lib/base/stats.h"
#include "../support/trial.h"

#define CHIPS 500

static const struct scenario {
	const char *name;
	size_t reads, bytes;
	double ones, noise;
	unsigned int strength;
} scenarios[] = {
	{ "5 reads of 1 KiB", 5, 1024, 0.5, 0, 128 },
	{ "1 read of 1 KiB", 1, 1024, 0.5, 0, 128 },
	{ "5 reads of 1 KiB, 18% ones", 5, 1024, 0.18, 0, 128 },
	{ "5 of 1 KiB, --noise 0.25", 5, 1024, 0.5, 0.25, 128 },
	{ "5 of 2 KiB, 0.25, 256 bits", 5, 2048, 0.5, 0.25, 256 },
};

static double processor_us(void)
{
	return (double)clock() * 1e6 / CLOCKS_PER_SEC;
}

static void run(const struct scenario *scenario)
{
	const struct pufkey_request request = {
		.noise = scenario->noise, .strength = scenario->strength
	};
	struct sim_source source = { .noise = 0.04, .ones = scenario->ones };
	double took[CHIPS], file_bytes = 0, bound = 0, median;
	size_t refused = 0;

	for (source.chip = 0; source.chip < CHIPS; source.chip++) {
		struct pufkey_enrollment *enrollment;
		struct trial trial;

		trial_init(&trial, source, scenario->reads, scenario->bytes);
		took[source.chip] = -processor_us();
		enrollment = trial_enroll(trial.read, trial.count, &request);
		took[source.chip] += processor_us();
		refused += !enrollment;
		if (enrollment) {
			file_bytes = fmax(file_bytes, (double)enrollment->helper.file_bytes);
			bound = fmax(bound, enrollment->plan.failure_rate);
			pufkey_enrollment_free(enrollment);
		}
		trial_free(&trial);
	}
	median = pufkey_median(took, CHIPS);
	printf("%-28s %7zu %9.1f %10.1f %10.0f %11.1e\n", scenario->name, refused,
	       median / 1e3, took[CHIPS - 1] / 1e3, file_bytes, bound);
}

int main(void)
{
	printf("Enrollment of %d simulated chips with 4%% noise (processor time)\n",
	       CHIPS);
	printf("%-28s %7s %9s %10s %10s %11s\n", "", "refused", "median ms",
	       "slowest ms", "most bytes", "worst bound");
	for (size_t i = 0; i < ARRAY_SIZE(scenarios); i++)
		run(&scenarios[i]);
	return 0;
}
