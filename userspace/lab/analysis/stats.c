// SPDX-License-Identifier: GPL-2.0
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#include "stats.h"

#define BISECTIONS 64

struct sample {
	u64 failures;
	u64 trials;
};

double lab_solve(double (*f)(double x, const void *context),
		 const void *context, double value, double low, double high)
{
	for (int i = 0; i < BISECTIONS; i++) {
		const double middle = (low + high) / 2;

		if (f(middle, context) < value)
			low = middle;
		else
			high = middle;
	}
	return (low + high) / 2;
}

/* GSL's own binomial functions stop at 2^32 trials. */
double lab_binomial(u64 k, u64 n, double p)
{
	const double hits = (double)k, misses = (double)(n - k);

	if (p <= 0 || p >= 1)
		return k == (p <= 0 ? 0 : n);
	return exp(hits * log(p) + misses * log1p(-p) - log1p((double)n) -
		   gsl_sf_lnbeta(hits + 1, misses + 1));
}

/* Sums away from the mean, where the terms shrink and nothing cancels. */
double lab_binomial_tail(u64 k, u64 n, double p)
{
	const double odds = p / (1 - p);
	double sum = 0, term;

	if (!k || k > n)
		return !k;
	if ((double)k > (double)n * p) {
		for (term = lab_binomial(k, n, p); term > sum * 1e-17; k++) {
			sum += term;
			term *= odds * (double)(n - k) / (double)(k + 1);
		}
		return sum;
	}
	for (term = lab_binomial(--k, n, p); term > sum * 1e-17; k--) {
		sum += term;
		term *= (double)k / (odds * (double)(n - k + 1));
	}
	return 1 - sum;
}

static double at_least(double rate, const void *context)
{
	const struct sample *sample = context;

	return lab_binomial_tail(sample->failures, sample->trials, rate);
}

double lab_rate_lower(u64 failures, u64 trials, double alpha)
{
	const struct sample sample = { failures, trials };

	return failures ? lab_solve(at_least, &sample, alpha, 0, 1) : 0;
}

double lab_rate_upper(u64 failures, u64 trials, double alpha)
{
	const struct sample sample = { failures + 1, trials };

	return failures < trials ?
		       lab_solve(at_least, &sample, 1 - alpha, 0, 1) : 1;
}
