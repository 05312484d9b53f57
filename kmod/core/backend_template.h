/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The operations of struct pufkey_backend_ops, written once. Each backend_*.c
 * includes its header from pufkey/vector/ and then this one, so all backends
 * give the same bits.
 */
#ifndef PUFKEY_BACKEND_TEMPLATE_H
#define PUFKEY_BACKEND_TEMPLATE_H

#include <pufkey/ct.h>
#include <pufkey/decoder.h>
#include <pufkey/vector/butterfly.h>

#define MARK_BYTES	(VEC_BYTES / 8)

/* A trellis of this size fits in the registers of the wide backends. */
#define SMALL_STATES	256
#define SMALL_VECTORS	(SMALL_STATES / VEC_BYTES)

static VEC_TARGET void backend_costs(struct pufkey_wava *wava,
				     const struct pufkey_soft *soft)
{
	struct pufkey_costs *costs = wava->costs;
	struct pufkey_soft last[4] = { 0 };
	size_t left = wava->code->steps;

	for (; left >= 4; left -= 4, soft += 4, costs += 4)
		vec_costs((const s8 *)soft, (u8 *)costs);
	if (left) {
		memcpy(last, soft, left * sizeof(*soft));
		vec_costs((const s8 *)last, (u8 *)costs);
		memzero_explicit(last, sizeof(last));
	}
}

static __always_inline VEC_TARGET void
run_in_memory(struct pufkey_wava *wava, unsigned int count, u8 *row,
	      size_t stride)
{
	struct pufkey_trellis *trellis = &wava->trellis;
	const size_t half = trellis->states / 2, vectors = half / VEC_BYTES;
	const size_t complement = trellis->complement;

	for (; count; count--, row += stride) {
		u8 *from = wava->metrics, *to = wava->spare_metrics;
		u8 *to_high = to + half, *row_high = row + half / 8;

		spread_costs(trellis, &wava->costs[wava->step]);
#pragma GCC unroll 2
		for (size_t i = 0; i < vectors; i++) {
			const struct butterfly b =
				butterfly_at(trellis, complement, from, i);

			vec_store(to + i * VEC_BYTES,
				  vec_min_mark(b.low_even, b.low_odd,
					       row + i * MARK_BYTES));
			vec_store(to_high + i * VEC_BYTES,
				  vec_min_mark(b.high_even, b.high_odd,
					       row_high + i * MARK_BYTES));
		}
		wava->metrics = to;
		wava->spare_metrics = from;
		if (++wava->step == wava->code->steps)
			wava->step = 0;
		if (!(++wava->steps_run & wava->normalize_mask))
			normalize(to, trellis->states);
	}
}

static __always_inline VEC_TARGET void
step_in_registers(vec_t metrics[SMALL_VECTORS],
		  const vec_t labels[SMALL_VECTORS / 2], vec_t complements,
		  vec_table_t table, u8 *row)
{
	vec_t next[SMALL_VECTORS];

#pragma GCC unroll 8
	for (size_t i = 0; i < SMALL_VECTORS / 2; i++) {
		const size_t high = i + SMALL_VECTORS / 2;
		const struct butterfly b =
			butterfly(metrics[2 * i], metrics[2 * i + 1],
				  vec_lookup(table, labels[i]),
				  vec_lookup(table, labels[i] ^ complements));

		next[i] = vec_min_mark(b.low_even, b.low_odd,
				       row + i * MARK_BYTES);
		next[high] = vec_min_mark(b.high_even, b.high_odd,
					  row + high * MARK_BYTES);
	}
#pragma GCC unroll 8
	for (size_t i = 0; i < SMALL_VECTORS; i++)
		metrics[i] = next[i];
}

static __always_inline VEC_TARGET void
run_in_registers(struct pufkey_wava *wava, unsigned int count, u8 *row,
		 size_t stride)
{
	const struct pufkey_trellis *trellis = &wava->trellis;
	const struct pufkey_costs *costs = wava->costs;
	const vec_t complements = vec_splat(trellis->complement);
	const unsigned int steps = wava->code->steps;
	const unsigned int normalize_mask = wava->normalize_mask;
	unsigned int step = wava->step, steps_run = wava->steps_run;
	vec_t metrics[SMALL_VECTORS], labels[SMALL_VECTORS / 2];

#pragma GCC unroll 8
	for (size_t i = 0; i < SMALL_VECTORS; i++)
		metrics[i] = vec_load(wava->metrics + i * VEC_BYTES);
#pragma GCC unroll 8
	for (size_t i = 0; i < SMALL_VECTORS / 2; i++)
		labels[i] = vec_load(trellis->lane_labels) ^
			    vec_splat(trellis->vector_labels[i]);

	for (; count; count--, row += stride) {
		vec_t least;

		step_in_registers(metrics, labels, complements,
				  vec_table(costs[step].of), row);
		if (++step == steps)
			step = 0;
		if (++steps_run & normalize_mask)
			continue;
		least = metrics[0];
#pragma GCC unroll 8
		for (size_t i = 1; i < SMALL_VECTORS; i++)
			least = vec_min(least, metrics[i]);
		least = vec_least(least);
#pragma GCC unroll 8
		for (size_t i = 0; i < SMALL_VECTORS; i++)
			metrics[i] -= least;
	}

#pragma GCC unroll 8
	for (size_t i = 0; i < SMALL_VECTORS; i++)
		vec_store(wava->metrics + i * VEC_BYTES, metrics[i]);
	wava->step = step;
	wava->steps_run = steps_run;
}

static VEC_TARGET void backend_run(struct pufkey_wava *wava, unsigned int count,
				   u8 *row, size_t stride)
{
	if (SMALL_VECTORS <= 8 && wava->trellis.states == SMALL_STATES)
		run_in_registers(wava, count, row, stride);
	else
		run_in_memory(wava, count, row, stride);
}

static VEC_TARGET void backend_mark_best(struct pufkey_wava *wava)
{
	const size_t states = wava->trellis.states;
	const vec_t least = least_metric(wava->metrics, states);

	for (size_t i = 0; i < states; i += VEC_BYTES)
		vec_min_mark(least, vec_load(wava->metrics + i),
			     wava->best_marks + i / 8);
}

/*
 * Each decision shifts into the state from below. Which word of a row holds
 * it was therefore settled five rows earlier, and taking the index from that
 * older state lets the CPU search five rows at once.
 */
static __always_inline VEC_TARGET u32
trace_rows(struct pufkey_wava *wava, size_t row_bytes, u32 state,
	   unsigned int end, unsigned int count)
{
	const u32 last_word = (u32)(row_bytes - 1) / 4;
	const u32 last_bit = (u32)(row_bytes * 8 - 1) % 32;
	const u8 *row = wava->decisions + end * row_bytes;
	u8 *traced = wava->traced + end / 8;
	u32 older[5];

#pragma GCC unroll 8
	for (size_t i = 0; i < ARRAY_SIZE(older); i++)
		older[i] = state >> (i + 1);
	for (; count; count -= 8) {
#pragma GCC unroll 8
		for (unsigned int k = 0; k < 8; k++) {
			const u32 word = vec_select(row -= row_bytes, row_bytes,
						    older[4] & last_word);

#pragma GCC unroll 8
			for (size_t i = 4; i; i--)
				older[i] = older[i - 1];
			older[0] = state;
			/* Not as a bit test, which valgrind takes for a load. */
			state = state * 2 + (ct_opaque(word >> (state & last_bit)) & 1);
		}
		*--traced = (u8)state;
	}
	return state;
}

static VEC_TARGET u32 backend_trace(struct pufkey_wava *wava, u32 state,
				    unsigned int end, unsigned int count)
{
	if (wava->trellis.states == SMALL_STATES)
		return trace_rows(wava, SMALL_STATES / 8, state, end, count);
	return trace_rows(wava, wava->row_bytes, state, end, count);
}

static VEC_TARGET u32 backend_select(const u8 *array, size_t bytes, u32 index)
{
	return vec_select(array, bytes, index);
}

#define PUFKEY_BACKEND_OPS(bytes_in_a_section) {	\
	.vector_bytes = VEC_BYTES,			\
	.section_bytes = (bytes_in_a_section),		\
	.costs = backend_costs,				\
	.run = backend_run,				\
	.mark_best = backend_mark_best,			\
	.trace = backend_trace,				\
	.select = backend_select,				\
}

#endif
