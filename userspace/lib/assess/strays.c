// SPDX-License-Identifier: GPL-2.0
#include "strays.h"

#include <math.h>
#include <uapi/pufkey_model.h>

#include "lib/base/stats.h"

/* In standard deviations of the other oscillators, which chance never reaches. */
#define MAX_STRAY 10

/* The Walsh-Hadamard transform is its own inverse, but for the scale. */
static void transform(double *value, size_t count)
{
	for (size_t span = 1; span < count; span *= 2) {
		for (size_t i = 0; i < count; i++) {
			if (!(i & span)) {
				const double a = value[i], b = value[i + span];

				value[i] = a + b;
				value[i + span] = a - b;
			}
		}
	}
}

struct pufkey_stray pufkey_stray_find(double *deviation, size_t oscillators, size_t known)
{
	const double scale = ldexp((double)oscillators / (double)known, -PUFKEY_MODEL_SHIFT);
	size_t worst = 0;
	double share;

	/* Coefficient 0 is the sum, which the others are relative to. */
	deviation[0] = 0;
	transform(deviation, oscillators);
	for (size_t i = 0; i < oscillators; i++)
		if (fabs(deviation[i]) > fabs(deviation[worst]))
			worst = i;
	share = deviation[worst];
	/*
	 * The coefficients that are left out spread a part of a stray over the
	 * others, which raises their scatter. That part is small enough for it to
	 * stand out all the same.
	 */
	if (fabs(share) <= MAX_STRAY * pufkey_scatter(deviation, oscillators, NULL))
		return (struct pufkey_stray){};
	return (struct pufkey_stray){ worst + 1, share * scale };
}

int pufkey_stray_refuse(struct pufkey_stray stray, const char *name,
			struct pufkey_findings *findings)
{
	return pufkey_refuse(findings, "stray-oscillator",
			     "oscillator %zu in %s runs %.0f%% %s than it should, and would make every bit guessable; check that it runs and that its counter does not overflow",
			     stray.oscillator, name, 100 * fabs(stray.share),
			     stray.share > 0 ? "faster" : "slower");
}
