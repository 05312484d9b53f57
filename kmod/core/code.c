// SPDX-License-Identifier: GPL-2.0
/* The encoder of Cq. It runs in constant time, for it re-encodes the secret. */
#include <pufkey/bits.h>
#include <pufkey/code.h>
#include <pufkey/ct.h>

/* How many bits of W the extra inputs @from to @to - 1 take in one layer. */
static unsigned int free_steps(const struct pufkey_code *code, unsigned int from, unsigned int to)
{
	unsigned int bits = 0;

	for (unsigned int e = from; e < to; e++)
		for (unsigned int t = 0; t < code->steps; t++)
			bits += pufkey_bit(code->extra[e].schedule, t);
	return bits;
}

/* How many bits of W belong to the first @layers alone. */
static unsigned int own_bits(const struct pufkey_code *code, unsigned int layers)
{
	return layers ? layers * free_steps(code, code->shared, code->extras) : 0;
}

unsigned int pufkey_code_helper_bits(const struct pufkey_code *code)
{
	return free_steps(code, 0, code->extras) + own_bits(code, pufkey_code_layers(code) - 1);
}

u32 pufkey_code_label(const struct pufkey_code *code, u32 r)
{
	u32 label = 0;

	for (unsigned int i = 0; i < code->outputs; i++)
		label |= ct_parity16(r & code->generators[i]) << i;
	return label;
}

void pufkey_extra_spread(struct pufkey_extra *extra, unsigned int steps,
			 unsigned int count)
{
	memset(extra->schedule, 0, sizeof(extra->schedule));
	for (unsigned int t = 0; t < steps; t++)
		pufkey_bit_or(extra->schedule, t, t * count % steps < count);
}

/*
 * Returns the greatest common divisor of two polynomials over GF(2). Each must
 * have a constant term.
 */
static u32 common_factor(u32 a, u32 b)
{
	while (a != b) {
		u32 sum = a ^ b;

		while (!(sum & 1))
			sum >>= 1;
		b = a < b ? a : b;
		a = sum;
	}
	return a;
}

static bool generators_valid(const struct pufkey_code *code)
{
	u32 factor = code->generators[0];

	for (unsigned int i = 0; i < code->outputs; i++) {
		const u32 taps = code->generators[i];

		if (taps >> code->memory != 1 || !(taps & 1))
			return false;
		factor = common_factor(factor, taps);
	}
	return factor == 1;
}

static bool extra_valid(const struct pufkey_code *code,
			const struct pufkey_extra *extra)
{
	u8 scheduled = 0;

	for (unsigned int i = 0; i < code->steps / 8; i++)
		scheduled |= extra->schedule[i];
	return scheduled && (extra->state || extra->output) &&
	       !(extra->state >> code->memory) &&
	       !((u64)extra->output >> code->width);
}

bool pufkey_code_valid(const struct pufkey_code *code)
{
	if (code->steps < PUFKEY_MIN_SECRET_BITS ||
	    code->steps > PUFKEY_MAX_SECRET_BITS || code->steps % 8 ||
	    code->memory < PUFKEY_MIN_MEMORY ||
	    code->memory > PUFKEY_MAX_MEMORY || code->outputs < 2 ||
	    code->outputs > PUFKEY_MAX_OUTPUTS || code->width < code->outputs ||
	    code->width > PUFKEY_MAX_WIDTH || code->extras >= code->width)
		return false;
	for (unsigned int e = 0; e < code->extras; e++)
		if (!extra_valid(code, &code->extra[e]))
			return false;
	return generators_valid(code);
}

u32 pufkey_code_step(const struct pufkey_code *code, u32 *state, u32 input)
{
	const u32 r = (input & 1) << code->memory | *state;
	const u32 label = pufkey_code_label(code, r);
	u32 output = 0, next = r >> 1;

	for (unsigned int i = 0; i < code->width; i += code->outputs)
		output |= label << i;
	for (unsigned int e = 0; e < code->extras; e++) {
		const u32 is_set = ct_mask((input >> (e + 1)) & 1);

		output ^= is_set & code->extra[e].output;
		next ^= is_set & code->extra[e].state;
	}
	*state = next;
	return output & (u32)((1ULL << code->width) - 1);
}

void pufkey_code_encode(const struct pufkey_code *code, const u32 *inputs,
			u32 *word)
{
	u32 state = 0;

	/*
	 * The encoder has no feedback, so the last @memory inputs fix the end
	 * state.
	 */
	for (unsigned int t = code->steps - code->memory; t < code->steps; t++)
		pufkey_code_step(code, &state, inputs[t]);
	for (unsigned int t = 0; t < code->steps; t++)
		word[t] = pufkey_code_step(code, &state, inputs[t]);
}

void pufkey_layer_join(const struct pufkey_code *code, unsigned int layer, const u8 *secret,
		       const u8 *helper_bits, u32 *inputs)
{
	size_t next = 0;

	for (unsigned int t = 0; t < code->steps; t++)
		inputs[t] = secret ? pufkey_bit(secret, t) : 0;
	if (!helper_bits)
		return;
	for (unsigned int e = 0; e < code->extras; e++) {
		if (e == code->shared)
			next += own_bits(code, layer);
		for (unsigned int t = 0; t < code->steps; t++)
			if (pufkey_bit(code->extra[e].schedule, t))
				inputs[t] |= pufkey_bit(helper_bits, next++) << (e + 1);
	}
}

void pufkey_layer_split(const struct pufkey_code *code, unsigned int layer, const u32 *inputs,
			u8 *helper_bits)
{
	size_t next = 0;

	for (unsigned int e = 0; e < code->extras; e++) {
		if (e == code->shared)
			next += own_bits(code, layer);
		for (unsigned int t = 0; t < code->steps; t++)
			if (pufkey_bit(code->extra[e].schedule, t))
				pufkey_bit_or(helper_bits, next++, (inputs[t] >> (e + 1)) & 1);
	}
}

void pufkey_code_join(const struct pufkey_code *code, const u8 *secret,
		      const u8 *helper_bits, u32 *inputs)
{
	pufkey_layer_join(code, 0, secret, helper_bits, inputs);
}

void pufkey_code_split(const struct pufkey_code *code, const u32 *inputs,
		       u8 *secret, u8 *helper_bits)
{
	memset(secret, 0, DIV_ROUND_UP(code->steps, 8));
	memset(helper_bits, 0, DIV_ROUND_UP(pufkey_code_helper_bits(code), 8));
	for (unsigned int t = 0; t < code->steps; t++)
		pufkey_bit_or(secret, t, inputs[t] & 1);
	pufkey_layer_split(code, 0, inputs, helper_bits);
}
