/* SPDX-License-Identifier: GPL-2.0 */
/* What can be calculated for a uniform source and a binary symmetric channel. */
#ifndef LAB_BOUNDS_H
#define LAB_BOUNDS_H

#include <pufkey/env.h>

double lab_entropy(double p);

/* The noise of two channels in a row, and the distortion that gives @total. */
double lab_cascade(double distortion, double noise);
double lab_distortion_allowed(double total, double noise);

/*
 * No (n, k) code fails less often than the meta-converse, and some code fails
 * at most as often as the random-coding union bound (Polyanskiy, Poor and
 * Verdú, 2010).
 */
double lab_meta_converse(unsigned int n, unsigned int k, double noise);
double lab_random_coding(unsigned int n, unsigned int k, double noise);

/* The noise at which the meta-converse equals @failure_rate. */
double lab_converse_noise(unsigned int n, unsigned int k, double failure_rate);

/* The least rate of a quantizer of length @n, and its approximation. */
double lab_quantizer_converse(unsigned int n, double distortion);
double lab_quantizer_approximation(unsigned int n, double distortion);

/* A point on the boundary of both regions, in bits for each PUF bit. */
struct lab_rates {
	double key;
	double leakage;
	double storage_generated;
	double storage_chosen;
};

struct lab_rates lab_region(double distortion, double noise);

struct lab_target {
	unsigned int secret_bits;
	double noise;
	double failure_rate;
};

/*
 * The fewest helper bits at length @n, if distortion acted as independent
 * noise; negative if no code of that length will do. Real distortion is more
 * even, so a real code may need fewer.
 */
double lab_nested_limit(const struct lab_target *target, unsigned int n,
			double (*quantizer_rate)(unsigned int n, double distortion));

/* The fewest helper bits of any scheme with no quantizer; -1 if too many. */
int lab_syndrome_limit(const struct lab_target *target);

struct lab_bch {
	unsigned int length;	/* after shortening */
	unsigned int parity_bits;
	unsigned int errors;	/* that it corrects */
	double failure_rate;
};

/* The shortest shortened BCH code that meets @target, if there is one. */
bool lab_bch_find(const struct lab_target *target, struct lab_bch *bch);

/* The paper's estimates for four laps of WAVA, as base-2 logarithms. */
struct lab_complexity {
	double forney;
	double precomputed;
	double merged;
	double least;
};

struct lab_complexity lab_wava_complexity(unsigned int steps,
					  unsigned int width,
					  unsigned int memory,
					  unsigned int inputs);
double lab_polar_complexity(unsigned int n, unsigned int list_size);

#endif
