/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Compares soft PUF bits with a codeword. A soft bit is +1 for a 0, -1 for a 1,
 * and 0 when erased.
 */
#ifndef PUFKEY_SOFT_H
#define PUFKEY_SOFT_H

#include <pufkey/wava.h>

/* Removes the word @offset from @bits, and sums each output's repetitions. */
void pufkey_soft_combine(const struct pufkey_code *code, const s8 *bits,
			 const u32 *offset, struct pufkey_soft *soft);

/*
 * Returns the number of bits that agree with @word, minus the number that
 * disagree.
 */
s32 pufkey_soft_correlate(const struct pufkey_code *code, const s8 *bits,
			  const u32 *word);

/* The least correlation that a blind guess reaches with odds under 2^-100. */
s32 pufkey_soft_limit(unsigned int puf_bits);

#endif
