// SPDX-License-Identifier: GPL-2.0
/*
 * Cq as the whole space. One output of the mother code fixes S, and an extra
 * input corrects each of the others, so W is the syndrome of the PUF's bits.
 */
#include "whole_space.h"

#include <pufkey/bits.h>

#include "lib/base/error.h"
#include "quantize.h"

/* An equation has a bit for each secret bit, and then its right-hand side. */
struct equation {
	u8 bits[PUFKEY_MAX_STEPS / 8 + 8];
};

static void add_equation(struct equation *to, const struct equation *from)
{
	for (size_t i = 0; i < sizeof(to->bits); i += 8)
		pufkey_store64(to->bits + i, pufkey_load64(to->bits + i) ^
					     pufkey_load64(from->bits + i));
}

/* Gauss-Jordan elimination. False if the system is singular. */
static bool solve(struct equation *system, unsigned int count)
{
	for (unsigned int column = 0; column < count; column++) {
		unsigned int pivot = column;

		while (pivot < count && !pufkey_bit(system[pivot].bits, column))
			pivot++;
		if (pivot == count)
			return false;
		if (pivot != column)
			add_equation(&system[column], &system[pivot]);
		for (unsigned int row = 0; row < count; row++)
			if (row != column && pufkey_bit(system[row].bits, column))
				add_equation(&system[row], &system[column]);
	}
	return true;
}

/* The code is cyclic in time, so the response to one bit gives all the rest. */
static bool invert_output(struct pufkey_inverse *inverse,
			  const struct pufkey_code *code, unsigned int output)
{
	const unsigned int steps = code->steps;
	struct equation *system = pufkey_alloc(steps, sizeof(*system));
	bool solved;

	for (unsigned int t = 0; t < steps; t++) {
		for (unsigned int age = 0; age <= code->memory; age++) {
			const unsigned int bit = (t + steps - age) % steps;
			const u32 tap = code->generators[output] >> (code->memory - age);

			system[t].bits[bit / 8] ^= (u8)((tap & 1) << (bit % 8));
		}
	}
	pufkey_bit_or(system[0].bits, steps, 1);

	solved = solve(system, steps);
	inverse->output = output;
	for (unsigned int t = 0; t < steps; t++)
		inverse->response[t] = (u8)pufkey_bit(system[t].bits, steps);
	pufkey_free(system);
	return solved;
}

static struct pufkey_extra corrector(const struct pufkey_code *code,
				     unsigned int kept, unsigned int e)
{
	struct pufkey_extra extra = { .output = 1U << (e < kept ? e : e + 1) };

	pufkey_extra_spread(&extra, code->steps, code->steps);
	return extra;
}

bool pufkey_code_fill_space(struct pufkey_code *code)
{
	struct pufkey_inverse inverse;

	for (unsigned int kept = 0; kept < code->outputs; kept++) {
		if (!invert_output(&inverse, code, kept))
			continue;
		code->extras = code->width - 1;
		for (unsigned int e = 0; e < code->extras; e++)
			code->extra[e] = corrector(code, kept, e);
		return true;
	}
	return false;
}

static bool corrects_all_but(const struct pufkey_code *code, unsigned int kept)
{
	for (unsigned int e = 0; e < code->extras; e++)
		if (code->extra[e].state ||
		    code->extra[e].output != corrector(code, kept, e).output)
			return false;
	return true;
}

bool pufkey_inverse_init(struct pufkey_inverse *inverse,
			 const struct pufkey_code *code)
{
	if (code->extras != code->width - 1 ||
	    pufkey_code_helper_bits(code) != code->extras * code->steps)
		return false;
	for (unsigned int kept = 0; kept < code->outputs; kept++)
		if (corrects_all_but(code, kept))
			return invert_output(inverse, code, kept);
	return false;
}

void pufkey_inverse_apply(const struct pufkey_inverse *inverse,
			  const struct pufkey_code *code, const u32 *word,
			  u32 *inputs)
{
	const unsigned int steps = code->steps;
	const u32 below = (1U << inverse->output) - 1;
	u32 base[PUFKEY_MAX_STEPS];

	memset(inputs, 0, steps * sizeof(*inputs));
	for (unsigned int from = 0; from < steps; from++) {
		const u32 bit = (word[from] >> inverse->output) & 1;

		for (unsigned int t = from; t < steps; t++)
			inputs[t] ^= bit & inverse->response[t - from];
		for (unsigned int t = 0; t < from; t++)
			inputs[t] ^= bit & inverse->response[t + steps - from];
	}

	pufkey_code_encode(code, inputs, base);
	for (unsigned int t = 0; t < steps; t++) {
		const u32 wrong = base[t] ^ word[t];

		inputs[t] |= (wrong & below) << 1 | (wrong & ~below);
	}
	memzero_explicit(base, sizeof(base));
}
