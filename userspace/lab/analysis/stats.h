/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LAB_STATS_H
#define LAB_STATS_H

#include <pufkey/env.h>

/* The x between @low and @high at which the increasing @f reaches @value. */
double lab_solve(double (*f)(double x, const void *context),
		 const void *context, double value, double low, double high);

double lab_binomial(u64 k, u64 n, double p);

/* The probability of @k or more successes in @n. */
double lab_binomial_tail(u64 k, u64 n, double p);

/* Exact (Clopper-Pearson) limits, each wrong with probability @alpha. */
double lab_rate_lower(u64 failures, u64 trials, double alpha);
double lab_rate_upper(u64 failures, u64 trials, double alpha);

#endif
