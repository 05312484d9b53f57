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
 * Traceback: the run records no decisions, only its metrics at every eighth
 * step, which take the same room. From those, the traceback works out again just
 * the decisions that lead to its state. It reads all the metrics to pick the
 * ones that it needs, so that no address depends on the path.
 */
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

static unsigned int lead_steps(const struct pufkey_code *code)
{
	return (TAIL_LENGTHS + 1) * code->memory;
}

/* Steps that cost nothing come before the lead-in, to fill its first block. */
static unsigned int lead_rows(const struct pufkey_code *code)
{
	return ALIGN(lead_steps(code), PUFKEY_BLOCK_ROWS);
}

/*
 * The least metric gains at most width / 2, rounded down, in a step, and no other
 * is over memory * width above it. Up to a width of 8, none saturates. Format 2
 * has larger soft values than its width would allow.
 */
static unsigned int normalize_steps(const struct pufkey_code *code)
{
	if (code->width > 4 || code->layers)
		return 16;
	return code->width == 4 ? 64 : 128;
}

static struct pufkey_wava *lay_out(struct arena *arena,
				   const struct pufkey_code *code,
				   unsigned int list_size)
{
	const size_t states = (size_t)1 << code->memory;
	const unsigned int blocks = DIV_ROUND_UP(code->steps + TAIL_LENGTHS * code->memory,
						 PUFKEY_BLOCK_ROWS);
	const unsigned int rows = blocks * PUFKEY_BLOCK_ROWS;
	struct pufkey_wava *wava = carve(arena, sizeof(*wava));
	u8 *spare_metrics = carve(arena, states);
	u8 *checkpoints = carve(arena, (blocks + 1) * states);
	struct pufkey_costs *costs = carve(arena, (lead_rows(code) + rows) * sizeof(*costs));
	void *twins = carve(arena, states / PUFKEY_MIN_VECTOR_BYTES);
	u8 *traced = carve(arena, blocks);
	void *list = carve(arena, pufkey_list_bytes(rows, list_size));

	if (!wava)
		return NULL;
	wava->code = code;
	wava->list_size = list_size;
	wava->blocks = blocks;
	wava->normalize_mask = normalize_steps(code) - 1;
	wava->twins = twins;
	wava->checkpoints = checkpoints;
	wava->spare_metrics = spare_metrics;
	wava->costs = costs + lead_rows(code);
	wava->traced = traced;
	wava->list = list;
	memset(costs, 0, (lead_rows(code) - lead_steps(code)) * sizeof(*costs));
	return wava;
}

size_t pufkey_wava_bytes(const struct pufkey_code *code, unsigned int list_size)
{
	struct arena arena = { NULL, PUFKEY_MAX_VECTOR_BYTES };

	lay_out(&arena, code, list_size);
	return arena.used;
}

static void label_twins(struct pufkey_wava *wava)
{
	const size_t count = wava->trellis.states / 4 / wava->ops->vector_bytes;
	const u8 *labels = wava->trellis.vector_labels;
	const u8 second = (u8)pufkey_code_label(wava->code, 2);

	for (size_t i = 0; i < count; i++)
		wava->twins[i] = (struct pufkey_twins){
			{ labels[2 * i], labels[2 * i] ^ second }, { labels[i], labels[count + i] }
		};
}

static void label_tree(struct pufkey_tree *tree, const struct pufkey_code *code)
{
	u32 labels = 0;

	pufkey_trellis_labels(tree->labels, PUFKEY_LEAVES, code, 1);
	/* In the last row, bit i of the end state is bit i + 1 of the register. */
	for (unsigned int i = code->memory; i--;) {
		labels = labels >> 4 | pufkey_code_label(code, 2U << i) << 28;
		tree->state_labels[i] = labels;
	}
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
	if (wava->ops->small && code->memory == PUFKEY_BLOCK_ROWS && list_size == 1)
		wava->ops = wava->ops->small;
	pufkey_trellis_init(&wava->trellis, code, wava->ops->vector_bytes);
	label_twins(wava);
	label_tree(&wava->tree, code);
	return wava;
}

/* Prices one lap, and repeats it through the tail and the lead-in. */
static void fill_costs(struct pufkey_wava *wava, const struct pufkey_soft *soft)
{
	const struct pufkey_code *code = wava->code;
	const struct pufkey_costs *end = wava->costs + (size_t)wava->blocks * PUFKEY_BLOCK_ROWS;
	const struct pufkey_costs *start = wava->costs - lead_steps(code);
	struct pufkey_costs *lap = wava->costs - code->memory;

	wava->ops->costs(soft, code->steps, lap);
	for (struct pufkey_costs *at = lap + code->steps; at < end; at++)
		*at = *(at - code->steps);
	for (struct pufkey_costs *at = lap; at > start; at--)
		at[-1] = at[code->steps - 1];
}

/* No state is preferred. */
void pufkey_wava_start(struct pufkey_wava *wava)
{
	memset(wava->checkpoints, 0, wava->trellis.states);
	wava->steps_run = 0;
}

static void run(struct pufkey_wava *wava, const struct pufkey_costs *costs,
		unsigned int blocks, size_t stride)
{
	const size_t work = PUFKEY_BLOCK_ROWS * wava->trellis.states;
	u8 *metrics = wava->checkpoints;

	while (blocks) {
		const unsigned int now = pufkey_section_take(wava, blocks, work);

		wava->ops->run(wava, costs, now, metrics, stride);
		costs += (size_t)now * PUFKEY_BLOCK_ROWS;
		metrics += now * stride;
		blocks -= now;
	}
}

/* From row 0 on, leaving checkpoints. */
void pufkey_wava_run(struct pufkey_wava *wava, unsigned int blocks)
{
	run(wava, wava->costs, blocks, wava->trellis.states);
}

/* Fills in wava->traced, from the best state after @blocks. */
void pufkey_wava_trace(struct pufkey_wava *wava, unsigned int blocks)
{
	u32 state;

	pufkey_section_take(wava, 1, 2 * wava->trellis.states);
	state = wava->ops->best(pufkey_checkpoint(wava, blocks), wava->trellis.states);
	while (blocks) {
		const unsigned int end = blocks;

		blocks -= pufkey_section_take(wava, blocks, pufkey_trace_bytes(wava));
		state = wava->ops->trace(wava, blocks, end, state, wava->traced + blocks);
	}
}

void pufkey_wava_decode(struct pufkey_wava *wava,
			const struct pufkey_soft *soft, u8 *secret)
{
	const unsigned int lead = lead_rows(wava->code);

	pufkey_section_begin(wava);
	fill_costs(wava, soft);
	pufkey_wava_start(wava);
	run(wava, wava->costs - lead, lead / PUFKEY_BLOCK_ROWS, 0);
	pufkey_wava_run(wava, wava->blocks);
	pufkey_wava_trace(wava, wava->blocks);
	pufkey_section_end(wava);
	pufkey_wava_copy_best(wava, secret);
}
