// SPDX-License-Identifier: GPL-2.0
#include <pufkey/soft.h>

/* Negates @value if the low bit of @flip is set. */
static s32 flipped(s8 value, u32 flip)
{
	const s32 sign = -(s32)(flip & 1);

	return (value ^ sign) - sign;
}

void pufkey_soft_combine(const struct pufkey_code *code, const s8 *bits,
			 const u32 *offset, struct pufkey_soft *soft)
{
	const unsigned int steps = code->steps;

	memset(soft, 0, steps * sizeof(*soft));
	for (unsigned int i = 0; i < code->width; i++, bits += steps) {
		const unsigned int output = i % code->outputs;

		for (unsigned int t = 0; t < steps; t++) {
			s8 *sum = &soft[t].output[output];

			*sum = (s8)(*sum + flipped(bits[t], offset[t] >> i));
		}
	}
}

s32 pufkey_soft_correlate(const struct pufkey_code *code, const s8 *bits,
			  const u32 *word)
{
	s32 sum = 0;

	for (unsigned int i = 0; i < code->width; i++, bits += code->steps)
		for (unsigned int t = 0; t < code->steps; t++)
			sum += flipped(bits[t], word[t] >> i);
	return sum;
}

/*
 * By Hoeffding's inequality, N or fewer random signs sum to c or more with
 * odds of at most exp(-c^2 / 2N). For 2^-100: c^2 >= 200 ln(2) N = 138.63 N.
 */
s32 pufkey_soft_limit(unsigned int puf_bits)
{
	const u32 square = 139 * puf_bits;
	u32 below = 0;

	for (u32 bit = 1U << 12; bit; bit >>= 1)
		if ((below | bit) * (below | bit) < square)
			below |= bit;
	return (s32)below + 1;
}
