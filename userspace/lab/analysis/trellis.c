// SPDX-License-Identifier: GPL-2.0
#include <pufkey/bits.h>

#include "trellis.h"

#define STATE_BITS 16

/* A linear space of states. */
struct space {
	u32 basis[STATE_BITS];
	unsigned int dimension;
};

static u32 tap_outputs(const struct pufkey_code *code, unsigned int tap)
{
	u32 outputs = 0;

	for (unsigned int i = 0; i < code->width; i++)
		outputs |= (u32)(code->generators[i % code->outputs] >> tap & 1) << i;
	return outputs;
}

static unsigned int find_period(const u32 *free, unsigned int steps)
{
	unsigned int period = 1;

	while (steps % period ||
	       memcmp(free, free + period, (steps - period) * sizeof(*free)) != 0)
		period++;
	return period;
}

void lab_trellis_init(struct lab_trellis *trellis,
		      const struct pufkey_code *code)
{
	memset(trellis, 0, sizeof(*trellis));
	trellis->code = code;
	for (unsigned int tap = 0; tap < STATE_BITS; tap++) {
		const u32 outputs = tap_outputs(code, tap), bit = 1U << tap % 8;
		u32 *label = trellis->label[tap / 8];

		for (u32 lower = 0; lower < bit; lower++)
			label[bit | lower] = label[lower] ^ outputs;
	}
	for (unsigned int e = 0; e < code->extras; e++)
		for (unsigned int t = 0; t < code->steps; t++)
			trellis->free[t] |= pufkey_bit(code->extra[e].schedule, t) << e;
	trellis->period = find_period(trellis->free, code->steps);
}

/* Gaussian elimination, by highest bit. False if @vector was in the span. */
static bool insert(u64 pivots[64], u32 output, u32 state)
{
	u64 vector = (u64)output << STATE_BITS | state;

	while (vector) {
		const int top = 63 - __builtin_clzll(vector);

		if (!pivots[top]) {
			pivots[top] = vector;
			return true;
		}
		vector ^= pivots[top];
	}
	return false;
}

/*
 * Replaces @space by the states that it reaches in step @t with no output.
 * Returns false if two such branches meet.
 */
static bool silent_step(const struct lab_trellis *trellis, unsigned int t,
			struct space *space)
{
	const struct pufkey_code *code = trellis->code;
	u64 pivots[64] = { 0 };
	bool distinct = true;

	space->basis[space->dimension++] = 1U << code->memory;
	for (unsigned int i = 0; i < space->dimension; i++)
		distinct &= insert(pivots,
				   lab_trellis_label(trellis, space->basis[i]),
				   space->basis[i] >> 1);
	for (unsigned int e = 0; e < code->extras; e++)
		if (trellis->free[t] >> e & 1)
			distinct &= insert(pivots, code->extra[e].output,
					   code->extra[e].state);

	space->dimension = 0;
	for (unsigned int i = 0; i < STATE_BITS; i++)
		if (pivots[i])
			space->basis[space->dimension++] = (u32)pivots[i];
	return distinct;
}

/* From no states the space only grows with each period; from all, it shrinks. */
static bool settle(const struct lab_trellis *trellis, struct space *space)
{
	unsigned int before;
	bool distinct = true;

	do {
		before = space->dimension;
		for (unsigned int t = 0; t < trellis->period; t++)
			distinct &= silent_step(trellis, t, space);
	} while (space->dimension != before);
	return distinct;
}

/*
 * A state that ends arbitrarily long silent paths, yet cannot be reached
 * silently from state zero, lies behind a silent cycle.
 */
enum lab_encoder lab_trellis_check(const struct lab_trellis *trellis)
{
	struct space from_zero = { 0 }, from_any = { 0 };

	if (!settle(trellis, &from_zero))
		return LAB_ENCODER_RANK_DEFICIENT;
	for (unsigned int i = 0; i < trellis->code->memory; i++)
		from_any.basis[from_any.dimension++] = 1U << i;
	settle(trellis, &from_any);
	return from_any.dimension > from_zero.dimension ?
		       LAB_ENCODER_CATASTROPHIC : LAB_ENCODER_SOUND;
}

const char *lab_encoder_name(enum lab_encoder verdict)
{
	static const char *const names[] = {
		[LAB_ENCODER_SOUND] = "sound",
		[LAB_ENCODER_CATASTROPHIC] = "catastrophic",
		[LAB_ENCODER_RANK_DEFICIENT] = "rank-deficient",
	};

	return names[verdict];
}
