// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/base/memory.h"
#include "spectrum.h"
#include "stats.h"

struct bound {
	const struct lab_spectrum *spectrum;
	double ties;
};

void lab_spectrum_free(struct lab_spectrum *spectrum)
{
	pufkey_free(spectrum->count);
	spectrum->count = NULL;
}

double lab_pairwise_error(unsigned int weight, double noise, double ties)
{
	const double more = lab_binomial_tail(weight / 2 + 1, weight, noise);

	return weight % 2 ? more :
			    more + ties * lab_binomial(weight / 2, weight, noise);
}

double lab_union_bound(const struct lab_spectrum *spectrum, double noise,
		       double ties)
{
	double sum = 0;

	for (unsigned int d = 1; d <= spectrum->max_weight; d++)
		if (spectrum->count[d] > 0)
			sum += spectrum->count[d] *
			       lab_pairwise_error(d, noise, ties);
	return sum;
}

static double bound_at(double noise, const void *context)
{
	const struct bound *bound = context;

	return lab_union_bound(bound->spectrum, noise, bound->ties);
}

double lab_union_noise(const struct lab_spectrum *spectrum, double failure_rate,
		       double ties)
{
	const struct bound bound = { spectrum, ties };

	return lab_solve(bound_at, &bound, failure_rate, 0, 0.5);
}
