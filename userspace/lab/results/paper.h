/* SPDX-License-Identifier: GPL-2.0 */
/* The figures that Jerkovits, Günlü, Sidorenko and Kramer published. */
#ifndef LAB_PAPER_H
#define LAB_PAPER_H

#include "../analysis/bounds.h"

#define LAB_PAPER_CODES		6
#define LAB_PAPER_POINTS	9
#define LAB_PAPER_BOUNDS	10

extern const struct lab_target lab_paper_target;

extern const struct lab_paper_code {
	const char *name;
	unsigned int puf_bits;
	unsigned int memory;		/* 0 for a polar code */
	double crossover;
	double distortion;
	unsigned int helper_bits;
	double complexity[2];		/* of Cs and Cq, as powers of two */
	double first_noise;		/* of the simulated points */
	double rate[LAB_PAPER_POINTS];	/* ends at a zero */
} lab_paper_codes[LAB_PAPER_CODES];

static inline double lab_paper_noise(const struct lab_paper_code *code, size_t point)
{
	return code->first_noise - (double)point / 150;
}

extern const struct lab_paper_bound {
	unsigned int puf_bits;
	double noise;
	double meta_converse;
	double random_coding;
} lab_paper_bounds[LAB_PAPER_BOUNDS];

#endif
