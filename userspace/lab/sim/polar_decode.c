// SPDX-License-Identifier: GPL-2.0
/*
 * Successive-cancellation list decoding (Tal and Vardy, 2015) with the min-sum
 * rule. Each of the eight paths has a vector lane. Paths are never copied: a
 * subtree reports which lane each survivor came from, and its parent reorders
 * only what it still needs.
 */
#include "polar.h"

#define SELECT(mask, a, b)	(((mask) & (a)) | (~(mask) & (b)))
#define NEGATE_IF(mask, a)	(((a) ^ (mask)) - (mask))
#define UNUSED_METRIC		(1 << 20)

#ifdef __clang__
#define REORDER(v, from) __builtin_shufflevector(v, from)
#else
#define REORDER(v, from) __builtin_shuffle(v, from)
#endif

static const lab_lanes lane_numbers = { 0, 1, 2, 3, 4, 5, 6, 7 };

/* A subtree whose words are all zeros or, with @forks, also all ones. */
LAB_VECTORIZED
static void decode_repetition(struct lab_polar_decoder *decoder, size_t length,
			      bool forks, lab_lanes *word, lab_lanes *origin)
{
	lab_lanes cost[2] = { decoder->metric, decoder->metric };
	lab_lanes best = lane_numbers, rank[2] = { { 0 }, { 0 } };
	const lab_lanes *soft = decoder->soft + length;

	for (size_t i = 0; i < length; i++) {
		cost[0] -= soft[i] & (soft[i] >> 31);
		cost[1] += soft[i] & ~(soft[i] >> 31);
	}
	decoder->metric = cost[0];

	if (forks) {
		/* Sort keys: the cost, then the lane, then the bit. */
		cost[0] = cost[0] << 4 | lane_numbers << 1;
		cost[1] = cost[1] << 4 | lane_numbers << 1 | 1;
		for (size_t i = 0; i < LAB_LANES; i++) {
			rank[0] -= (cost[0] > cost[0][i]) + (cost[0] > cost[1][i]);
			rank[1] -= (cost[1] > cost[0][i]) + (cost[1] > cost[1][i]);
		}
		best = (lab_lanes){ 0 };
		for (size_t i = 0; i < LAB_LANES; i++)
			best |= ((lane_numbers == rank[0][i]) & cost[0][i]) |
				((lane_numbers == rank[1][i]) & cost[1][i]);
		decoder->metric = best >> 4;
	} else {
		best <<= 1;
	}
	*origin = best >> 1 & (LAB_LANES - 1);
	for (size_t i = 0; i < length; i++)
		word[i] = -(best & 1);
}

/* A subtree of @length inputs reads its soft values from soft[@length] on. */
LAB_VECTORIZED
/* NOLINTNEXTLINE(misc-no-recursion): log2(length) deep */
static void decode_subtree(struct lab_polar_decoder *decoder, size_t first,
			   size_t length, lab_lanes *origin)
{
	const u16 *before = decoder->inputs->before + first;
	const lab_lanes *soft = decoder->soft + length;
	lab_lanes *child = decoder->soft + length / 2;
	lab_lanes *word = decoder->word + first;
	const size_t half = length / 2;
	lab_lanes left, right;

	if (before[length - 1] == before[0]) {
		decode_repetition(decoder, length, before[length] != before[0],
				  word, origin);
		return;
	}

	for (size_t i = 0; i < half; i++) {
		const lab_lanes a = soft[i], b = soft[half + i];
		const lab_lanes size_a = NEGATE_IF(a >> 31, a);
		const lab_lanes size_b = NEGATE_IF(b >> 31, b);

		child[i] = NEGATE_IF((a ^ b) >> 31,
				     SELECT(size_a < size_b, size_a, size_b));
	}
	decode_subtree(decoder, first, half, &left);

	for (size_t i = 0; i < half; i++)
		child[i] = NEGATE_IF(word[i], REORDER(soft[i], left)) +
			   REORDER(soft[half + i], left);
	decode_subtree(decoder, first + half, half, &right);

	for (size_t i = 0; i < half; i++)
		word[i] = REORDER(word[i], right) ^ word[half + i];
	*origin = REORDER(left, right);
}

void lab_polar_decode(struct lab_polar_decoder *decoder,
		      const struct lab_polar_inputs *inputs, unsigned int length,
		      const s8 *bits, s8 *codeword)
{
	lab_lanes origin;
	size_t best = 0;

	decoder->inputs = inputs;
	for (size_t lane = 0; lane < LAB_LANES; lane++)
		decoder->metric[lane] = lane ? UNUSED_METRIC : 0;
	for (size_t i = 0; i < length; i++)
		decoder->soft[length + i] = (lab_lanes){ 0 } + bits[i];

	decode_subtree(decoder, 0, length, &origin);

	for (size_t lane = 1; lane < LAB_LANES; lane++)
		if (decoder->metric[lane] < decoder->metric[best])
			best = lane;
	for (size_t i = 0; i < length; i++)
		codeword[i] = (s8)(decoder->word[i][best] | 1);
}
