/* SPDX-License-Identifier: GPL-2.0 */
/* The paper's two random searches. */
#ifndef LAB_SEARCH_H
#define LAB_SEARCH_H

#include <pufkey/code.h>

#define LAB_MAX_FINALISTS 64

struct lab_search {
	u64 seed;
	u64 iterations;
	size_t keep;		/* how many of the best, up to LAB_MAX_FINALISTS */
};

/*
 * Algorithm 1: generators for the steps, memory and width of @shape, by the
 * noise at which their union bound reaches @failure_rate.
 *
 * Both searches fill in @best, best first, and return how many they found.
 */
size_t lab_search_mother(const struct lab_search *search,
			 const struct pufkey_code *shape, double failure_rate,
			 struct pufkey_code *best);

/* What Algorithm 1 ranks by: that noise, from the spectrum's first terms. */
double lab_mother_noise(const struct pufkey_code *code, double failure_rate);

/*
 * Algorithm 2: the columns of B and D for the last extra input of @shape, by
 * the free distance under its schedule, and then by its multiplicity.
 */
size_t lab_search_extra(const struct lab_search *search,
			const struct pufkey_code *shape, struct pufkey_code *best);

/* What the two have in common. A higher score is better, and 0 is unusable. */
struct lab_ranking {
	const char *name;
	void *context;
	void (*draw)(const void *context, u64 index, struct pufkey_code *code);
	/* May return 0 for any code that cannot beat the last bar. */
	double (*score)(const void *context, const struct pufkey_code *code);
	void (*raise_bar)(void *context, double bar);	/* optional */
};

size_t lab_rank(const struct lab_search *search,
		const struct lab_ranking *ranking, struct pufkey_code *best);

#endif
