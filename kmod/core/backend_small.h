/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trellis of 256 states, which fits in the registers of a wide backend. Its
 * trees would take longer than its run, so each survivor carries along the place
 * in which it entered the block. Those origins replace the checkpoint, and
 * tracing a block is one look-up.
 *
 * Sorting even states from odd would move bytes across the whole vector in every
 * step. Here the states rotate through the lanes instead: three steps in four
 * only interleave within 16 bytes, which shifts a bit in at the bottom of the
 * lane's number and bit 3 out. The fourth, vec_refill(), lines up the next bits
 * to leave. So the order of the lanes repeats every four steps.
 *
 * Include backend_template.h first.
 */
#ifndef PUFKEY_BACKEND_SMALL_H
#define PUFKEY_BACKEND_SMALL_H

#define PAIRS	(LEAF_VECTORS / 2)
#define PHASES	4
#define TRAILING (LEAF_VECTORS <= 4)

/*
 * clang spills more than a kernel's stack frame may hold. So its labels take the room
 * of the trees, which this trellis does not grow, and it must load them in each row.
 */
#ifdef __clang__
#define SPARE_THE_STACK true
#else
#define SPARE_THE_STACK false
#endif

/* Between blocks, the state in place @p, and the reverse. They take vectors too. */
#define REVERSED(x)	(((x) & 1) * 4 | ((x) & 2) | ((x) & 4) / 4)
#define STATE_AT(p)	(((p) & (256 - VEC_BYTES)) | ((p) & (VEC_BYTES - 1)) / 8 |	\
			 REVERSED(p) * (VEC_BYTES / 8))
#define PLACE_OF(s)	(((s) & (256 - VEC_BYTES)) | ((s) & (VEC_BYTES / 8 - 1)) * 8 |	\
			 REVERSED((s) / (VEC_BYTES / 8)))

struct small {
	vec_t metrics[LEAF_VECTORS], origins[LEAF_VECTORS];
	vec_t by_even[LEAF_VECTORS], by_odd[LEAF_VECTORS];	/* the last row's sums */
};

/* Leaves the even states in the first of two vectors, and the odd in the second. */
static __always_inline VEC_TARGET void split(size_t row, vec_t pair[2])
{
	if (row % PHASES)
		vec_interleave(pair[0], pair[1], &pair[0], &pair[1]);
	else
		vec_refill(pair[0], pair[1], &pair[0], &pair[1]);
}

/* Sums the branches into vector @to, from the @metrics once they are split. */
static __always_inline VEC_TARGET void
add_branches(struct small *now, size_t to, const vec_t *metrics, const vec_t *costs)
{
	const size_t even = to % PAIRS * 2, input = to / PAIRS;

	now->by_even[to] = vec_add(metrics[even], costs[even + input]);
	now->by_odd[to] = vec_add(metrics[even + 1], costs[even + 1 - input]);
}

static __always_inline VEC_TARGET vec_t
origin_of(vec_mask_t odd_wins, size_t to, const vec_t *origins)
{
	return vec_blend(odd_wins, origins[to % PAIRS * 2], origins[to % PAIRS * 2 + 1]);
}

/* Keeps gcc from mixing the stages of a step, which are fastest in their order. */
static __always_inline void keep_order(void)
{
	__asm__ __volatile__("");
}

/*
 * With registers to spare, the origins trail by a row, so that the metrics never
 * wait for them. The row after the last only lets them catch up.
 */
static __always_inline VEC_TARGET void
trailing_step(struct small *now, size_t row, const vec_t *labels, vec_table_t table)
{
	const size_t ahead = row < PUFKEY_BLOCK_ROWS ? LEAF_VECTORS : 0;
	const size_t behind = row ? LEAF_VECTORS : 0;
	struct small old = *now;
	vec_mask_t odd_wins[LEAF_VECTORS];
	vec_t costs[LEAF_VECTORS];

#pragma GCC unroll 8
	for (size_t i = 0; i < ahead; i++)
		costs[i] = vec_lookup(table, labels[i]);
	keep_order();
#pragma GCC unroll 8
	for (size_t i = 0; i < ahead; i += 2)
		split(row, old.metrics + i);
	keep_order();
#pragma GCC unroll 8
	for (size_t i = 0; i < behind; i++)
		odd_wins[i] = vec_compare(old.by_even[i], old.by_odd[i]);
	keep_order();
#pragma GCC unroll 8
	for (size_t i = 0; i < ahead; i++)
		add_branches(now, i, old.metrics, costs);
	keep_order();
#pragma GCC unroll 8
	for (size_t i = 0; i < behind; i += 2)
		split(row - 1, old.origins + i);
	keep_order();
#pragma GCC unroll 8
	for (size_t i = 0; i < ahead; i++)
		now->metrics[i] = vec_min(now->by_even[i], now->by_odd[i]);
	keep_order();
#pragma GCC unroll 8
	for (size_t i = 0; i < behind; i++)
		now->origins[i] = origin_of(odd_wins[i], i, old.origins);
	keep_order();
}

static __always_inline VEC_TARGET void
plain_step(struct small *now, size_t row, const vec_t *labels, vec_table_t table)
{
	struct small old = *now;
	vec_t costs[LEAF_VECTORS];

#pragma GCC unroll 8
	for (size_t i = 0; i < LEAF_VECTORS; i += 2) {
		costs[i] = vec_lookup(table, labels[i]);
		costs[i + 1] = vec_lookup(table, labels[i + 1]);
		split(row, old.metrics + i);
		split(row, old.origins + i);
#pragma GCC unroll 2
		for (size_t to = i / 2; to < LEAF_VECTORS; to += PAIRS) {
			add_branches(now, to, old.metrics, costs);
			now->metrics[to] = vec_min(now->by_even[to], now->by_odd[to]);
			now->origins[to] = origin_of(vec_compare(now->by_even[to], now->by_odd[to]),
						     to, old.origins);
		}
	}
}

/* Sends the states' numbers through the phases, to learn each lane's label. */
static __always_inline VEC_TARGET void
small_labels(const struct pufkey_wava *wava, vec_t labels[PHASES][LEAF_VECTORS])
{
	vec_t states = STATE_AT(vec_lanes());

#pragma GCC unroll 8
	for (size_t phase = 0; phase < PHASES; phase++) {
		vec_t pair[] = { states, states + VEC_BYTES }, lanes;

		split(phase, pair);
		lanes = vec_lookup_256(wava->tree.labels, pair[0]);
#pragma GCC unroll 8
		for (size_t i = 0; i < PAIRS; i++) {
			labels[phase][2 * i] = lanes ^ wava->trellis.vector_labels[i];
			labels[phase][2 * i + 1] = labels[phase][2 * i] ^ wava->trellis.complement;
		}
		states = pair[0] / 2;
	}
}

static __always_inline VEC_TARGET void small_normalize(vec_t metrics[LEAF_VECTORS])
{
	vec_t least = metrics[0];

#pragma GCC unroll 8
	for (size_t i = 0; i < LEAF_VECTORS - 1; i++)
		least = vec_min(least, metrics[i + 1]);
	least = vec_least(least);
#pragma GCC unroll 8
	for (size_t i = 0; i < LEAF_VECTORS; i++)
		metrics[i] -= least;
}

static VEC_TARGET void small_run(struct pufkey_wava *wava,
				 const struct pufkey_costs *costs,
				 unsigned int blocks, u8 *metrics, size_t stride)
{
	vec_t own_labels[PHASES][LEAF_VECTORS];
	vec_t (*labels)[LEAF_VECTORS] = SPARE_THE_STACK ? (void *)wava->tree.sums : own_labels;
	struct small now = { 0 };

	small_labels(wava, labels);
#pragma GCC unroll 8
	for (size_t i = 0; i < LEAF_VECTORS; i++)
		now.metrics[i] = vec_load(metrics + i * VEC_BYTES);

	for (; blocks; blocks--, metrics += stride, costs += PUFKEY_BLOCK_ROWS) {
		if (count_block(wava))
			small_normalize(now.metrics);
#pragma GCC unroll 8
		for (size_t i = 0; i < LEAF_VECTORS; i++)
			now.origins[i] = vec_lanes() + (u8)(i * VEC_BYTES);
#pragma GCC unroll 8
		for (size_t row = 0; row < PUFKEY_BLOCK_ROWS; row++) {
			const vec_table_t table = vec_table(costs[row].of);

			if (SPARE_THE_STACK)
				__asm__ __volatile__("" : : : "memory");
			if (TRAILING)
				trailing_step(&now, row, labels[row % PHASES], table);
			else
				plain_step(&now, row, labels[row % PHASES], table);
		}
		if (TRAILING)
			trailing_step(&now, PUFKEY_BLOCK_ROWS, NULL, vec_splat(0));
#pragma GCC unroll 8
		for (size_t i = 0; i < LEAF_VECTORS; i++)
			vec_store(metrics + i * VEC_BYTES, now.origins[i]);
	}

#pragma GCC unroll 8
	for (size_t i = 0; i < LEAF_VECTORS; i++)
		vec_store(metrics + i * VEC_BYTES, now.metrics[i]);
}

/* With each metric above its state in a word, one search finds both. */
static VEC_TARGET u32 small_best(const u8 *metrics, size_t states)
{
	vec_t least = vec_splat(0xff), low, high;

	(void)states;
#pragma GCC unroll 8
	for (size_t at = 0; at < PUFKEY_LEAVES; at += VEC_BYTES) {
		vec_interleave(STATE_AT(vec_lanes()) + (u8)at, vec_load(metrics + at), &low, &high);
		least = vec_min_words(least, vec_min_words(low, high));
	}
	return vec_least_word(least) & 0xff;
}

static VEC_TARGET u32 small_trace(struct pufkey_wava *wava, unsigned int first,
				  unsigned int end, u32 state, u8 *bytes)
{
	const u8 *origins = wava->checkpoints;
	vec_t places = vec_splat((u8)PLACE_OF(state));

	for (size_t block = end; block-- > first;) {
		places = vec_lookup_256(origins + block * PUFKEY_LEAVES, places);
		state = STATE_AT(vec_first(places));
		bytes[block - first] = (u8)state;
	}
	return state;
}

static const struct pufkey_backend_ops small_ops = {
	.vector_bytes = VEC_BYTES,
	.section_bytes = SECTION_BYTES,
	.costs = backend_costs,
	.run = small_run,
	.best = small_best,
	.trace = small_trace,
};

#endif
