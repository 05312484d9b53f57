// SPDX-License-Identifier: GPL-2.0
#include <pufkey/ct.h>
#include <pufkey/soft.h>

/* Negates @value if the low bit of @flip is set. */
static s32 flipped(s8 value, u32 flip)
{
	const s32 sign = -(s32)(flip & 1);

	return (value ^ sign) - sign;
}

static s8 clamped(s8 value, u32 most)
{
	const u32 negative = (u32)(s32)value >> 31;

	return (s8)flipped((s8)ct_min((u32)flipped(value, negative), most), negative);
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

void pufkey_soft_gather(const struct pufkey_code *code, const s8 *bits, const u8 *secret,
			const u8 *helper_bits, u32 *inputs, u32 *word, struct pufkey_soft *layers,
			struct pufkey_soft *soft)
{
	const size_t steps = code->steps;

	for (unsigned int layer = 0; layer < code->layers; layer++) {
		pufkey_layer_join(code, layer, secret, helper_bits, inputs);
		pufkey_code_encode(code, inputs, word);
		pufkey_soft_combine(code, bits + layer * steps * code->width, word,
				    layers + layer * steps);
	}
	for (size_t t = 0; t < steps; t++) {
		for (unsigned int i = 0; i < PUFKEY_MAX_OUTPUTS; i++) {
			s32 sum = 0;

			for (unsigned int layer = 0; layer < code->layers; layer++)
				sum += layers[layer * steps + t].output[i];
			soft[t].output[i] = clamped((s8)sum, PUFKEY_SOFT_MAX);
		}
	}
}

s32 pufkey_soft_agreement(const struct pufkey_code *code, const struct pufkey_soft *soft,
			  const u32 *word, u32 most)
{
	s32 sum = 0;

	for (unsigned int t = 0; t < code->steps; t++)
		for (unsigned int i = 0; i < code->outputs; i++)
			sum += flipped(clamped(soft[t].output[i], most), word[t] >> i);
	return sum;
}

/* As in pufkey_soft_limit(), with the sum of the squares for N. Nothing reaches 2^31. */
u32 pufkey_soft_close(const struct pufkey_code *code, const struct pufkey_soft *soft,
		      const u32 *word)
{
	const s32 sum = pufkey_soft_agreement(code, soft, word, PUFKEY_SOFT_MAX);
	u32 squares = 0;

	for (unsigned int t = 0; t < code->steps; t++)
		for (unsigned int i = 0; i < code->outputs; i++)
			squares += (u32)(soft[t].output[i] * soft[t].output[i]);
	return ct_mask((u32)-sum >> 31) &
	       ~ct_less((u32)(sum * sum), PUFKEY_BLIND_FACTOR * squares);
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
	const u32 square = PUFKEY_BLIND_FACTOR * puf_bits;
	u32 below = 0;

	for (u32 bit = 1U << 12; bit; bit >>= 1)
		if ((below | bit) * (below | bit) < square)
			below |= bit;
	return (s32)below + 1;
}
