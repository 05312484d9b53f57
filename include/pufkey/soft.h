/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Compares soft PUF bits with a codeword. A soft bit is +1 for a 0, -1 for a 1,
 * and 0 when erased. In format 2, counts give larger magnitudes.
 */
#ifndef PUFKEY_SOFT_H
#define PUFKEY_SOFT_H

#include <pufkey/wava.h>

/* In format 2, the soft bits of one output in one step sum to at most this. */
#define PUFKEY_SOFT_MAX		15
/* 200 ln(2), rounded up: see pufkey_soft_limit(). */
#define PUFKEY_BLIND_FACTOR	139

/* Removes the word @offset from @bits, and sums each output's repetitions. */
void pufkey_soft_combine(const struct pufkey_code *code, const s8 *bits,
			 const u32 *offset, struct pufkey_soft *soft);

/*
 * Returns the number of bits that agree with @word, minus the number that
 * disagree.
 */
s32 pufkey_soft_correlate(const struct pufkey_code *code, const s8 *bits,
			  const u32 *word);

/*
 * Format 2: pufkey_soft_combine() for each layer, with the word of @secret and W as
 * offset. Their sums go end to end in @layers, and the totals in @soft.
 */
void pufkey_soft_gather(const struct pufkey_code *code, const s8 *bits, const u8 *secret,
			const u8 *helper_bits, u32 *inputs, u32 *word, struct pufkey_soft *layers,
			struct pufkey_soft *soft);

/* The correlation of @soft with the @word of Cs, taking no magnitude above @most. */
s32 pufkey_soft_agreement(const struct pufkey_code *code, const struct pufkey_soft *soft,
			  const u32 *word, u32 most);

/* A mask: a blind guess would come this close to @soft with odds under 2^-100. */
u32 pufkey_soft_close(const struct pufkey_code *code, const struct pufkey_soft *soft,
		      const u32 *word);

/* The least correlation that a blind guess reaches with odds under 2^-100. */
s32 pufkey_soft_limit(unsigned int puf_bits);

#endif
