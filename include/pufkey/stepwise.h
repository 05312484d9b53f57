/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The quantizer that needs no trellis. Given S, it chooses W one step at a time, in
 * constant time. Documentation/self-enrollment.rst explains it.
 *
 * Two parts of W are not chosen. The shared inputs are zero in the seam, which is
 * the last @memory steps, so that S alone fixes the state in which the encoder starts.
 * And in the first steps, the first input of layer 0's own carries the read's marks.
 */
#ifndef PUFKEY_STEPWISE_H
#define PUFKEY_STEPWISE_H

#include <pufkey/family.h>

struct pufkey_marks {
	unsigned int count;
	u8 bits[PUFKEY_MAX_STEPS / 8];
};

/* As secret as the read, but for the inputs' bits of W. It has 16 KiB. */
struct pufkey_stepwise {
	u32 inputs[PUFKEY_MAX_LAYERS][PUFKEY_MAX_STEPS];
	/* How far the pairs agree with the word, in each output of each step. */
	s32 agreement[PUFKEY_MAX_STEPS][PUFKEY_MAX_OUTPUTS];
};

static inline unsigned int pufkey_seam_start(const struct pufkey_code *code)
{
	return code->steps - code->memory;
}

/* Where the shared inputs and a mark stand in a step's input. */
static inline u32 pufkey_shared_inputs(const struct pufkey_code *code)
{
	return ((1U << code->shared) - 1) << 1;
}

static inline unsigned int pufkey_mark_shift(const struct pufkey_code *code)
{
	return code->shared + 1;
}

/* The inputs that step @t may choose, unless a mark takes one. */
u32 pufkey_stepwise_free(const struct pufkey_code *code, unsigned int t);

/*
 * @bits are the N differences of the pairs. The input that carries @marks must be
 * free in their steps. Fills in @out, and sets the bits of a zeroed @helper_bits.
 */
void pufkey_stepwise_quantize(const struct pufkey_code *code, const s8 *bits, const u8 *secret,
			      const struct pufkey_marks *marks, struct pufkey_stepwise *out,
			      u8 *helper_bits);

#endif
