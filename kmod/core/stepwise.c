// SPDX-License-Identifier: GPL-2.0
/*
 * The loops run over the code's public words. The read and S only ever meet each
 * other in masks, so W depends on them only through the pairs flipped by the word of S.
 */
#include <pufkey/bits.h>
#include <pufkey/ct.h>
#include <pufkey/section.h>
#include <pufkey/stepwise.h>

/* The pairs that repeat output 0. Those of output i are i places further up. */
#define REPEATS		0x11111111U
#define INPUT_BITS	(PUFKEY_FAMILY_EXTRAS + 1)

/* One step of one layer. */
struct search {
	u32 differing;		/* pairs */
	u32 wrong;		/* those that contradict the word */
	/* What each output would lack of the most possible agreement, if none did. */
	u32 lack[PUFKEY_MAX_OUTPUTS];
};

/* The product adds up eight bits in its top nibble. */
static u32 count_repeats(u32 pairs, unsigned int output)
{
	return ((pairs >> output) & REPEATS) * REPEATS >> 28;
}

/* The decoder fails where the agreement is weak, so the cost favours an even one. */
static __always_inline u32 cost(const struct search *search, u32 wrong)
{
	const u32 a = search->lack[0] + 2 * count_repeats(wrong, 0);
	const u32 b = search->lack[1] + 2 * count_repeats(wrong, 1);
	const u32 c = search->lack[2] + 2 * count_repeats(wrong, 2);
	const u32 d = search->lack[3] + 2 * count_repeats(wrong, 3);

	return a * a + b * b + c * c + d * d;
}

/*
 * Tries every value of the @free inputs, in the order of a Gray code. Returns the
 * cheapest, and of those the lowest. A cost is at most 2^14, so it fits above an input.
 */
static u32 cheapest(const struct pufkey_code *code, const struct search *search, u32 free)
{
	struct {
		u32 input, pairs;
	} change[PUFKEY_FAMILY_EXTRAS];
	u32 wrong = search->wrong, input = 0, best = cost(search, wrong) << INPUT_BITS;
	unsigned int count = 0;

	for (unsigned int e = 0; e < code->extras; e++) {
		if (!(free & 2U << e))
			continue;
		change[count].input = 2U << e;
		change[count++].pairs = code->extra[e].output & search->differing;
	}
	for (u32 i = 1; i < 1U << count; i++) {
		const unsigned int next = (unsigned int)__builtin_ctz(i);

		input ^= change[next].input;
		wrong ^= change[next].pairs;
		best = ct_min(best, cost(search, wrong) << INPUT_BITS | input);
	}
	memzero_explicit(change, sizeof(change));
	return best & ((1U << INPUT_BITS) - 1);
}

/* Compares the layer's pairs in one step, from @bits on, with @word. */
static void compare(struct search *search, const struct pufkey_code *code, const s8 *bits,
		    u32 word)
{
	u32 differing = 0, ones = 0;

	for (unsigned int i = 0; i < code->width; i++, bits += code->steps) {
		differing |= ((u32)*bits & 1) << i;
		ones |= ((u32)*bits >> 1 & 1) << i;
	}
	search->differing = differing;
	search->wrong = (ones ^ word) & differing;
}

static u32 word_of(const struct pufkey_code *code, u32 state, u32 input)
{
	return pufkey_code_step(code, &state, input);
}

/* Returns @input with the best of the @free ones, and adds its word's @agreement. */
static u32 choose_layer(const struct pufkey_code *code, const s8 *bits, unsigned int layer,
			u32 state, u32 input, u32 free, s32 agreement[PUFKEY_MAX_OUTPUTS])
{
	const u32 most = (layer + 1) * DIV_ROUND_UP(code->width, PUFKEY_MAX_OUTPUTS);
	struct search search;

	compare(&search, code, bits, word_of(code, state, input));
	for (unsigned int i = 0; i < PUFKEY_MAX_OUTPUTS; i++) {
		agreement[i] += (s32)count_repeats(search.differing, i);
		search.lack[i] = most - (u32)agreement[i];
	}
	input |= cheapest(code, &search, free);
	compare(&search, code, bits, word_of(code, state, input));
	for (unsigned int i = 0; i < PUFKEY_MAX_OUTPUTS; i++)
		agreement[i] -= 2 * (s32)count_repeats(search.wrong, i);
	memzero_explicit(&search, sizeof(search));
	return input;
}

u32 pufkey_stepwise_free(const struct pufkey_code *code, unsigned int t)
{
	u32 free = 0;

	for (unsigned int e = 0; e < code->extras; e++)
		free |= pufkey_bit(code->extra[e].schedule, t) << (e + 1);
	return t < pufkey_seam_start(code) ? free : free & ~pufkey_shared_inputs(code);
}

/* Layer 0 chooses the shared inputs, and each further one makes up for those before. */
static void choose_step(const struct pufkey_code *code, const s8 *bits, u32 state, u32 u,
			const struct pufkey_marks *marks, unsigned int t,
			struct pufkey_stepwise *out)
{
	const u32 shared = pufkey_shared_inputs(code), free = pufkey_stepwise_free(code, t);
	const u32 mark = (u32)(t < marks->count) << pufkey_mark_shift(code);
	const u32 given = u | (mark & ct_mask(pufkey_bit(marks->bits, t)));

	out->inputs[0][t] = choose_layer(code, bits + t, 0, state, given, free & ~mark,
					 out->agreement[t]);
	for (unsigned int layer = 1; layer < code->layers; layer++) {
		bits += (size_t)code->steps * code->width;
		out->inputs[layer][t] = choose_layer(code, bits + t, layer, state,
						     u | (out->inputs[0][t] & shared),
						     free & ~shared, out->agreement[t]);
	}
}

void pufkey_stepwise_quantize(const struct pufkey_code *code, const s8 *bits, const u8 *secret,
			      const struct pufkey_marks *marks, struct pufkey_stepwise *out,
			      u8 *helper_bits)
{
	u32 state = 0;

	memset(out, 0, sizeof(*out));
	for (unsigned int t = pufkey_seam_start(code); t < code->steps; t++)
		pufkey_code_step(code, &state, pufkey_bit(secret, t));
	for (unsigned int t = 0; t < code->steps; t++) {
		choose_step(code, bits, state, pufkey_bit(secret, t), marks, t, out);
		pufkey_code_step(code, &state, out->inputs[0][t]);
		pufkey_yield();
	}
	for (unsigned int layer = 0; layer < code->layers; layer++)
		pufkey_layer_split(code, layer, out->inputs[layer], helper_bits);
}
