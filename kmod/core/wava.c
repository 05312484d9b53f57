// SPDX-License-Identifier: GPL-2.0
/*
 * The wrap-around Viterbi algorithm (Shao, Lin and Fossorier, 2003), with its
 * work fixed in advance.
 *
 * Laps: from equal metrics, the decoder runs round the circle for a lead-in,
 * one whole lap and a tail, then traces back from the best state. The secret
 * comes from the whole lap, where every bit has a settled past and future.
 * The original stops once the best path ends in the state where it began, so its
 * running time would reveal how noisy the read was.
 *
 * Bit order: secret bit t is the input of step t; a state has the newest input
 * in its top bit.
 *
 * Ties: the odd predecessor wins, and the lowest of the best end states.
 *
 * Traceback reads every decision of a row to pick one, so that no address
 * depends on the path.
 */
#include <pufkey/bits.h>
#include <pufkey/ct.h>
#include <pufkey/decoder.h>
#include <pufkey/section.h>
#include <pufkey/wava.h>
#include <pufkey/wava_list.h>

/* The tail is this many times the memory. Documentation/decoder.rst says why. */
#define TAIL_LENGTHS 8

/* Hands out aligned parts of the scratch; with no base, it only counts. */
struct arena {
	u8 *base;
	size_t used;
};

static void *carve(struct arena *arena, size_t bytes)
{
	u8 *part = arena->base ? arena->base + arena->used : NULL;

	arena->used += ALIGN(bytes, (size_t)PUFKEY_MAX_VECTOR_BYTES);
	return part;
}

static struct pufkey_wava *lay_out(struct arena *arena,
				   const struct pufkey_code *code,
				   unsigned int list_size)
{
	const size_t states = (size_t)1 << code->memory, row_bytes = states / 8;
	const unsigned int tail = TAIL_LENGTHS * code->memory;
	const unsigned int rows = ALIGN(code->steps + tail, 8);
	struct pufkey_wava *wava = carve(arena, sizeof(*wava));
	/*
	 * A backend reads a whole vector even from a shorter row. That is safe
	 * because more parts of the scratch follow the metrics and the
	 * decisions.
	 */
	u8 *metrics = carve(arena, states);
	u8 *spare_metrics = carve(arena, states);
	u8 *decisions = carve(arena, rows * row_bytes);
	u8 *best_marks = carve(arena, row_bytes);
	void *costs = carve(arena, ALIGN(code->steps, 4) * sizeof(*wava->costs));
	u8 *traced = carve(arena, rows / 8);
	void *list = carve(arena, pufkey_list_bytes(rows, list_size));

	if (!wava)
		return NULL;
	wava->code = code;
	wava->list_size = list_size;
	wava->lead = tail + code->memory;
	wava->first_step = (code->steps - tail % code->steps) % code->steps;
	wava->rows = rows;
	wava->row_bytes = row_bytes;
	/*
	 * The least metric gains at most width / 2 in a step, and no other is
	 * over memory * width above it. Up to a width of 8, none saturates.
	 */
	wava->normalize_mask = code->width <= 4 ? 63 : 15;
	wava->metrics = metrics;
	wava->spare_metrics = spare_metrics;
	wava->decisions = decisions;
	wava->best_marks = best_marks;
	wava->costs = costs;
	wava->traced = traced;
	wava->list = list;
	memset(best_marks, 0, PUFKEY_MAX_VECTOR_BYTES);
	return wava;
}

size_t pufkey_wava_bytes(const struct pufkey_code *code, unsigned int list_size)
{
	struct arena arena = { NULL, PUFKEY_MAX_VECTOR_BYTES };

	lay_out(&arena, code, list_size);
	return arena.used;
}

struct pufkey_wava *pufkey_wava_init(void *scratch,
				     const struct pufkey_code *code,
				     unsigned int list_size,
				     enum pufkey_backend backend)
{
	struct arena arena = {
		scratch, -(size_t)scratch % PUFKEY_MAX_VECTOR_BYTES
	};
	struct pufkey_wava *wava = lay_out(&arena, code, list_size);

	wava->ops = pufkey_backend_ops(pufkey_backend_fit(backend, code));
	pufkey_trellis_init(&wava->trellis, code, wava->ops->vector_bytes);
	return wava;
}

/* Goes back to the start of the lead-in, with no state preferred. */
void pufkey_wava_start(struct pufkey_wava *wava)
{
	memset(wava->metrics, 0, wava->trellis.states);
	wava->step = wava->first_step;
	wava->steps_run = 0;
}

void pufkey_wava_run(struct pufkey_wava *wava, unsigned int count, u8 *row,
		     size_t stride)
{
	const size_t most = wava->ops->section_bytes >> wava->code->memory;

	while (count) {
		const unsigned int now = count < most ? count : (unsigned int)most;

		pufkey_section_spend(wava, now * wava->trellis.states);
		wava->ops->run(wava, now, row, stride);
		row += now * stride;
		count -= now;
	}
}

static u32 best_state(struct pufkey_wava *wava)
{
	u32 base = 0, marks = 0;

	pufkey_section_spend(wava, wava->trellis.states);
	wava->ops->mark_best(wava);
	for (size_t i = DIV_ROUND_UP(wava->row_bytes, 4); i--;) {
		const u32 word = pufkey_load32(wava->best_marks + 4 * i);
		const u32 none = ct_is_zero(word);

		base = ct_select(none, base, (u32)i * 32);
		marks = ct_select(none, marks, word);
	}
	return base + ct_weight(~marks & (marks - 1));
}

/* Fills in wava->traced, from the best state after @rows rows. */
void pufkey_wava_trace(struct pufkey_wava *wava, unsigned int rows)
{
	const size_t most = 8 * (wava->ops->section_bytes >> wava->code->memory);
	u32 state = best_state(wava);

	while (rows) {
		const unsigned int now = rows < most ? rows : (unsigned int)most;

		pufkey_section_spend(wava, now * wava->row_bytes);
		state = wava->ops->trace(wava, state, rows, now);
		rows -= now;
	}
}

void pufkey_wava_copy_best(const struct pufkey_wava *wava, u8 *secret)
{
	const unsigned int steps = wava->code->steps;

	memcpy(secret, wava->traced, DIV_ROUND_UP(steps, 8));
	if (steps % 8)
		secret[steps / 8] &= (u8)((1U << (steps % 8)) - 1);
}

void pufkey_wava_decode(struct pufkey_wava *wava,
			const struct pufkey_soft *soft, u8 *secret)
{
	pufkey_section_begin(wava);
	wava->ops->costs(wava, soft);
	pufkey_wava_start(wava);
	pufkey_wava_run(wava, wava->lead, wava->decisions, 0);
	pufkey_wava_run(wava, wava->rows, wava->decisions, wava->row_bytes);
	pufkey_wava_trace(wava, wava->rows);
	pufkey_section_end(wava);
	pufkey_wava_copy_best(wava, secret);
}
