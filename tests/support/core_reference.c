// SPDX-License-Identifier: GPL-2.0
#include "core_reference.h"

#include <pufkey/bits.h>
#include <stdlib.h>

#include "lib/base/error.h"

#define MAX_STATES	(1 << PUFKEY_MAX_MEMORY)
#define FAR		16000

struct reference {
	size_t steps, states;
	unsigned int memory;
	/* [output][predecessor's low bit][next state]: all ones for a 1 */
	s16 sends[PUFKEY_MAX_OUTPUTS][2][MAX_STATES];
	s16 metrics[MAX_STATES], next[MAX_STATES], saved[MAX_STATES];
	u16 origins[MAX_STATES], next_origins[MAX_STATES];
	u8 decisions[];
};

struct reference *reference_new(const struct pufkey_code *code)
{
	const size_t states = (size_t)1 << code->memory;
	struct reference *ref = pufkey_alloc(1, sizeof(*ref) + code->steps * states);

	ref->steps = code->steps;
	ref->states = states;
	ref->memory = code->memory;
	for (unsigned int i = 0; i < code->outputs; i++)
		for (u32 r = 0; r < 2 * states; r++)
			ref->sends[i][r % 2][r / 2] =
				(s16)-__builtin_parity(r & code->generators[i]);
	return ref;
}

void reference_free(struct reference *reference)
{
	pufkey_free(reference);
}

static inline s16 branch(const struct reference *ref, struct pufkey_soft y,
			 int odd, size_t to)
{
	return (s16)((ref->sends[0][odd][to] & y.output[0]) +
		     (ref->sends[1][odd][to] & y.output[1]) +
		     (ref->sends[2][odd][to] & y.output[2]) +
		     (ref->sends[3][odd][to] & y.output[3]));
}

/* Into the half of the states that starts at @first. */
static void half_step(struct reference *restrict ref, struct pufkey_soft y,
		      size_t first, u8 *restrict decisions)
{
	const size_t half = ref->states / 2;

	for (size_t j = 0; j < half; j++) {
		const s16 even = (s16)(ref->metrics[2 * j] + branch(ref, y, 0, first + j));
		const s16 odd = (s16)(ref->metrics[2 * j + 1] + branch(ref, y, 1, first + j));
		const u16 from_even = ref->origins[2 * j], from_odd = ref->origins[2 * j + 1];

		decisions[first + j] = odd < even;
		ref->next[first + j] = (s16)(odd < even ? odd : even);
		ref->next_origins[first + j] = odd < even ? from_odd : from_even;
	}
}

/* A metric is the sum of the soft values where the path sends a 1. */
static void lap(struct reference *ref, const struct pufkey_soft *soft)
{
	for (size_t s = 0; s < ref->states; s++)
		ref->origins[s] = (u16)s;
	for (size_t t = 0; t < ref->steps; t++) {
		u8 *decisions = ref->decisions + t * ref->states;

		half_step(ref, soft[t], 0, decisions);
		half_step(ref, soft[t], ref->states / 2, decisions);
		memcpy(ref->metrics, ref->next, ref->states * sizeof(s16));
		memcpy(ref->origins, ref->next_origins, ref->states * sizeof(u16));
	}
}

static void trace(const struct reference *ref, size_t state, u8 *secret)
{
	memset(secret, 0, PUFKEY_MAX_SECRET_BYTES);
	for (size_t t = ref->steps; t--;) {
		pufkey_bit_or(secret, t, (u32)(state >> (ref->memory - 1)));
		state = (2 * state + ref->decisions[t * ref->states + state]) & (ref->states - 1);
	}
}

static size_t least(const s16 *values, size_t count)
{
	size_t best = 0;

	for (size_t i = 1; i < count; i++)
		if (values[i] < values[best])
			best = i;
	return best;
}

/* A free lap bounds each held lap from below, so few of those need to run. */
void reference_ml(struct reference *ref, const struct pufkey_soft *soft, u8 *secret)
{
	s16 best = FAR;

	memset(ref->metrics, 0, ref->states * sizeof(s16));
	lap(ref, soft);
	memcpy(ref->saved, ref->metrics, ref->states * sizeof(s16));
	for (;;) {
		const size_t state = least(ref->saved, ref->states);

		if (ref->saved[state] >= best)
			return;
		ref->saved[state] = FAR;
		for (size_t s = 0; s < ref->states; s++)
			ref->metrics[s] = s == state ? 0 : FAR;
		lap(ref, soft);
		if (ref->metrics[state] < best) {
			best = ref->metrics[state];
			trace(ref, state, secret);
		}
	}
}

void reference_wava(struct reference *ref, const struct pufkey_soft *soft,
		    unsigned int most_laps, u8 *secret)
{
	int best_biting = FAR;

	memset(ref->metrics, 0, ref->states * sizeof(s16));
	for (unsigned int v = 0; v < most_laps; v++) {
		size_t end;

		memcpy(ref->saved, ref->metrics, ref->states * sizeof(s16));
		lap(ref, soft);
		/* Paths are compared by what they gained in this lap. */
		for (size_t s = 0; s < ref->states; s++)
			ref->next[s] = (s16)(ref->metrics[s] - ref->saved[ref->origins[s]]);
		end = least(ref->next, ref->states);
		if (best_biting == FAR)
			trace(ref, end, secret);
		for (size_t s = 0; s < ref->states; s++) {
			if (ref->origins[s] == s && ref->next[s] < best_biting) {
				best_biting = ref->next[s];
				trace(ref, s, secret);
			}
		}
		if (best_biting <= ref->next[end])
			return;
	}
}
