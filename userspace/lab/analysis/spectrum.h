/* SPDX-License-Identifier: GPL-2.0 */
/* Distance spectra, and the union bound over them. */
#ifndef LAB_SPECTRUM_H
#define LAB_SPECTRUM_H

#include <openssl/bn.h>

#include "trellis.h"

/* The exact enumerator's time grows fourfold with each unit of memory. */
#define LAB_MAX_EXACT_MEMORY 12

struct lab_spectrum {
	unsigned int max_weight;
	double *count;		/* for the weights 0 to max_weight */
};

void lab_spectrum_free(struct lab_spectrum *spectrum);

/*
 * BEAST: the paths of at most @max_weight that leave state zero in one of a
 * block's steps and end at their first return. The encoder must be sound.
 */
struct lab_spectrum lab_beast(const struct lab_trellis *trellis,
			      unsigned int max_weight);

/* Sets @paths to the number of those paths at the free distance. */
unsigned int lab_free_distance(const struct lab_trellis *trellis, double *paths);

/*
 * The weights of all 2^steps words of the tail-biting code Cs. Unless it is
 * NULL, @exact takes N + 1 numbers, each for BN_free().
 */
struct lab_spectrum lab_enumerator(const struct pufkey_code *code,
				   BIGNUM **exact);

/* What share of the ties between two words a bound counts as failures. */
#define LAB_TIES_FAIL	1.0
#define LAB_TIES_SPLIT	0.5

/* How often a word at distance @weight beats the one that was sent. */
double lab_pairwise_error(unsigned int weight, double noise, double ties);

double lab_union_bound(const struct lab_spectrum *spectrum, double noise,
		       double ties);

/* The noise at which the bound equals @failure_rate. */
double lab_union_noise(const struct lab_spectrum *spectrum, double failure_rate,
		       double ties);

#endif
