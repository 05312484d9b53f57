/* SPDX-License-Identifier: GPL-2.0 */
/* The correlation of a string with itself, at every lag. */
#ifndef PUFKEY_LAGS_H
#define PUFKEY_LAGS_H

#include <pufkey/env.h>

#define PUFKEY_STRONG_LAGS 12

struct pufkey_lag {
	size_t bits;
	double correlation;
};

struct pufkey_lags {
	/* Those beyond chance, the most significant first. */
	struct pufkey_lag strong[PUFKEY_STRONG_LAGS];
	size_t count;
	/* The shortest lag at which the string nearly repeats, or all zeros. */
	struct pufkey_lag period;
	/* Some lag correlates by at least this much, whatever chance added. */
	double surely;
	/* The period in bits of any stripes of bias: all the bits if they have none; else 0. */
	size_t stripes;
};

/*
 * Tries each lag that leaves 256 bits of overlap. It compares at most 2 KiB at
 * a lag, so the time is linear in @bytes, a multiple of 8.
 */
void pufkey_lags_scan(const u8 *string, size_t bytes, struct pufkey_lags *lags);

#endif
