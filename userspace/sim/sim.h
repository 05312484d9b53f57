/* SPDX-License-Identifier: GPL-2.0 */
/* Simulated PUFs. The same seeds always give the same read. */
#ifndef PUFKEY_SIM_H
#define PUFKEY_SIM_H

#include <pufkey/env.h>

struct sim_source {
	u64 chip;
	u64 read;
	/* How often a bit differs from the chip's noiseless value. */
	double noise;
	/* Memory only: the share of ones, and flips that hit all cells alike. */
	double ones;
	double flip;
	/* A period in cells, in the second half of which @ones is the share of zeros; or 0. */
	size_t stripes;
	/* The share of unbiased cells whose noiseless value has changed since the chip was new. */
	double age;
};

/* SplitMix64. */
u64 sim_random(u64 *state);
double sim_uniform(u64 *state);

/*
 * Each cell has a fixed Gaussian mismatch, and each read adds Gaussian noise
 * to it: most cells never change, and a few change often. Age turns the mismatch
 * toward a second fixed Gaussian, so a cell that has changed stays changed.
 */
void sim_sram(const struct sim_source *source, u8 *window, size_t bytes);

/*
 * Little-endian 32-bit counts near 200 million: a layout that all chips share,
 * the chip's own speed and mismatch, and the read's drift and jitter.
 */
void sim_ro(const struct sim_source *source, u8 *window, size_t oscillators);

#endif
