// SPDX-License-Identifier: GPL-2.0
#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <stdlib.h>

#include "lib/base/error.h"

#include "bounds.h"
#include "stats.h"

#define MAX_FIELD_BITS	14
#define WAVA_LAPS	4

double lab_entropy(double p)
{
	return p <= 0 || p >= 1 ? 0 : -p * log2(p) - (1 - p) * log2(1 - p);
}

double lab_cascade(double distortion, double noise)
{
	return distortion * (1 - noise) + (1 - distortion) * noise;
}

double lab_distortion_allowed(double total, double noise)
{
	return (total - noise) / (1 - 2 * noise);
}

/* The words of weight @t, as a share of 2^@bits. */
static double shell(unsigned int n, unsigned int t, double bits)
{
	return exp(gsl_sf_lnchoose(n, t) - bits * M_LN2);
}

/* At best, a decoder corrects the 2^(n - k) lightest patterns. */
double lab_meta_converse(unsigned int n, unsigned int k, double noise)
{
	double room = 1;
	unsigned int t = 0;

	while (t < n && shell(n, t, n - k) < room)
		room -= shell(n, t++, n - k);
	return lab_binomial_tail(t + 1, n, noise) +
	       lab_binomial(t, n, noise) * fmax(0, 1 - room / shell(n, t, n - k));
}

/* The sum over t of P(t errors) min(1, (2^k - 1) P(a random word within t)) */
double lab_random_coding(unsigned int n, unsigned int k, double noise)
{
	double rivals = 0, sum = 0;
	unsigned int t;

	for (t = 0; t <= n; t++) {
		rivals += shell(n, t, n - k) * (1 - exp2(-(double)k));
		if (rivals >= 1)
			break;
		sum += rivals * lab_binomial(t, n, noise);
	}
	return sum + lab_binomial_tail(t, n, noise);
}

static double converse_at(double noise, const void *context)
{
	const unsigned int *size = context;

	return lab_meta_converse(size[0], size[1], noise);
}

double lab_converse_noise(unsigned int n, unsigned int k, double failure_rate)
{
	const unsigned int size[] = { n, k };

	return lab_solve(converse_at, size, failure_rate, 0, 0.5);
}

/* Balls of radius floor(n q) around the codewords must cover the space. */
double lab_quantizer_converse(unsigned int n, double distortion)
{
	const double scale_bits = n * lab_entropy(distortion);
	double ball = 0;

	for (unsigned int t = 0; t <= n * distortion; t++)
		ball += shell(n, t, scale_bits);
	return 1 - (scale_bits + log2(ball)) / n;
}

double lab_quantizer_approximation(unsigned int n, double distortion)
{
	return 1 - lab_entropy(distortion) + log2(n) / (2 * n);
}

struct lab_rates lab_region(double distortion, double noise)
{
	const double total = lab_entropy(lab_cascade(distortion, noise));

	return (struct lab_rates){
		.key = 1 - total,
		.leakage = total - lab_entropy(distortion),
		.storage_generated = total - lab_entropy(distortion),
		.storage_chosen = 1 - lab_entropy(distortion),
	};
}

double lab_nested_limit(const struct lab_target *target, unsigned int n,
			double (*quantizer_rate)(unsigned int n, double distortion))
{
	const double total = lab_converse_noise(n, target->secret_bits,
						target->failure_rate);
	const double distortion = lab_distortion_allowed(total, target->noise);

	if (distortion < 0)
		return -1;
	return fmax(0, n * fmin(1, quantizer_rate(n, distortion)) -
			       target->secret_bits);
}

int lab_syndrome_limit(const struct lab_target *target)
{
	const unsigned int k = target->secret_bits;

	for (unsigned int n = k; n < 1U << MAX_FIELD_BITS; n++)
		if (lab_meta_converse(n, k, target->noise) <= target->failure_rate)
			return (int)(n - k);
	return -1;
}

/* Adds the roots alpha^1, alpha^3 ... with their conjugates, until it will do. */
static bool bch_in_field(const struct lab_target *target, unsigned int order,
			 struct lab_bch *bch)
{
	bool *is_root = pufkey_alloc(order, sizeof(*is_root));
	bool found = false;

	*bch = (struct lab_bch){ 0 };
	while (!found && 2 * bch->errors + 1 < order) {
		for (size_t i = 2 * bch->errors + 1; !is_root[i]; i = 2 * i % order) {
			is_root[i] = true;
			bch->parity_bits++;
		}
		while (2 * bch->errors + 1 < order && is_root[2 * bch->errors + 1])
			bch->errors++;
		bch->length = target->secret_bits + bch->parity_bits;
		if (bch->length > order)
			break;
		bch->failure_rate = lab_binomial_tail(bch->errors + 1,
						      bch->length, target->noise);
		found = bch->failure_rate <= target->failure_rate;
	}
	pufkey_free(is_root);
	return found;
}

bool lab_bch_find(const struct lab_target *target, struct lab_bch *bch)
{
	struct lab_bch candidate;
	bool found = false;

	for (unsigned int bits = 3; bits <= MAX_FIELD_BITS; bits++) {
		if (bch_in_field(target, (1U << bits) - 1, &candidate) &&
		    (!found || candidate.length < bch->length)) {
			*bch = candidate;
			found = true;
		}
	}
	return found;
}

struct lab_complexity lab_wava_complexity(unsigned int steps,
					  unsigned int width,
					  unsigned int memory,
					  unsigned int inputs)
{
	const double branches = exp2(inputs + memory);
	struct lab_complexity cost = {
		.forney = log2((width + WAVA_LAPS - 1) * steps * branches),
		.precomputed = log2(steps * (WAVA_LAPS * branches + exp2(width))),
		.merged = log2(WAVA_LAPS * steps * width) +
			  fmin(inputs, width - inputs) + memory,
	};

	cost.least = fmin(cost.forney, fmin(cost.precomputed, cost.merged));
	return cost;
}

double lab_polar_complexity(unsigned int n, unsigned int list_size)
{
	return log2(list_size * n * log2(n));
}
