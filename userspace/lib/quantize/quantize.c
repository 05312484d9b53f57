// SPDX-License-Identifier: GPL-2.0
/*
 * The Viterbi algorithm on the trellis of Cq.
 *
 * A free run finds a good state, far from both of its ends. A lap held to
 * start and end in that state then gives a true tail-biting codeword. Closing
 * the circle can leave a burst of distortion at the seam, which the decoder
 * would pay for, so a second held lap with its seam opposite mends that.
 *
 * It keeps each step's metrics and no decisions, and works a decision out
 * again during traceback. It is not constant-time: enroll where no one else
 * runs code.
 */
#include "quantize.h"

#include <pufkey/bits.h>
#include <pufkey/ct.h>
#include <stdlib.h>

#include "backends.h"
#include "lib/base/error.h"
#include "whole_space.h"

#define NORMALIZE_STEPS	8
#define UNREACHED	0xff

/* One choice of the extra inputs in a step. */
struct choice {
	u32 input;
	u32 output;
	u32 state;
};

struct pufkey_quantizer {
	struct pufkey_trellis trellis;
	struct pufkey_code code;
	const struct pufkey_quantize_ops *ops;
	bool whole_space;
	struct pufkey_inverse inverse;
	u32 repeats[PUFKEY_MAX_OUTPUTS];	/* the outputs of each generator */
	u32 free_inputs[PUFKEY_MAX_STEPS];

	u32 target[PUFKEY_MAX_STEPS];
	u32 masked_dither[PUFKEY_MAX_STEPS];
	u32 state_before[PUFKEY_MAX_STEPS];
	struct choice choices[1 << PUFKEY_MAX_FREE_EXTRAS];
	u8 *metrics;		/* before each step of a lap, and after the last */
	void *allocation;
};

static const struct pufkey_quantize_ops *const backends[PUFKEY_BACKEND_COUNT] = {
	[PUFKEY_BACKEND_PORTABLE] = &pufkey_quantize_portable,
#ifdef PUFKEY_HAVE_NEON
	[PUFKEY_BACKEND_NEON] = &pufkey_quantize_neon,
#endif
#ifdef PUFKEY_HAVE_X86
	[PUFKEY_BACKEND_AVX2] = &pufkey_quantize_avx2,
	[PUFKEY_BACKEND_AVX512] = &pufkey_quantize_avx512,
#endif
};

/* False if some step has too many choices. */
static bool read_schedule(struct pufkey_quantizer *q)
{
	const struct pufkey_code *code = &q->code;

	for (unsigned int t = 0; t < code->steps; t++) {
		q->free_inputs[t] = 1;
		for (unsigned int e = 0; e < code->extras; e++)
			q->free_inputs[t] |= pufkey_bit(code->extra[e].schedule, t)
					     << (e + 1);
		if (ct_weight(q->free_inputs[t]) - 1 > PUFKEY_MAX_FREE_EXTRAS)
			return false;
	}
	return true;
}

struct pufkey_quantizer *pufkey_quantizer_new(const struct pufkey_code *code,
					      enum pufkey_backend backend)
{
	struct pufkey_inverse inverse = { 0 };
	const bool whole_space = pufkey_inverse_init(&inverse, code);
	const size_t bytes = sizeof(struct pufkey_quantizer) + PUFKEY_MAX_VECTOR_BYTES +
			     (whole_space ? 0 : (size_t)(code->steps + 1) << code->memory);
	u8 *allocation = pufkey_alloc(bytes, 1);
	struct pufkey_quantizer *q =
		(void *)(allocation + -(uintptr_t)allocation % PUFKEY_MAX_VECTOR_BYTES);

	q->allocation = allocation;
	q->metrics = (u8 *)(q + 1);
	q->code = *code;
	q->whole_space = whole_space;
	q->inverse = inverse;
	if (!whole_space && !read_schedule(q)) {
		pufkey_free(allocation);
		return NULL;
	}
	for (unsigned int i = 0; i < code->width; i++)
		q->repeats[i % code->outputs] |= 1U << i;
	backend = pufkey_backend_fit(backend, code);
	q->ops = backends[backend];
	pufkey_trellis_init(&q->trellis, code, pufkey_backend_ops(backend)->vector_bytes);
	return q;
}

void pufkey_quantizer_free(struct pufkey_quantizer *quantizer)
{
	if (quantizer)
		pufkey_free(quantizer->allocation);
}

/* Fills in q->choices for step @t, all zeros first, and returns how many. */
static size_t list_choices(struct pufkey_quantizer *q, unsigned int t)
{
	size_t count = 1;

	for (u32 left = q->free_inputs[t] >> 1; left; left &= left - 1, count *= 2) {
		const int e = __builtin_ctz(left);

		for (size_t i = 0; i < count; i++)
			q->choices[count + i] = (struct choice){
				q->choices[i].input | 2U << e,
				q->choices[i].output ^ q->code.extra[e].output,
				q->choices[i].state ^ q->code.extra[e].state,
			};
	}
	return count;
}

/* The distance of each label, with its repetitions, from @outputs. */
static struct pufkey_costs distances(const struct pufkey_quantizer *q, u32 outputs)
{
	const u64 all = 0x0101010101010101ULL;
	const u64 has_bit[] = {
		0x0100010001000100ULL, 0x0101000001010000ULL, 0x0101010100000000ULL, 0
	};
	struct pufkey_costs costs;
	u64 low = 0, change = 0;

	for (unsigned int i = 0; i < PUFKEY_MAX_OUTPUTS; i++) {
		const u64 ones = ct_weight(outputs & q->repeats[i]);

		change = ct_weight(q->repeats[i]) - 2 * ones;
		low += ones * all + change * has_bit[i];
	}
	pufkey_store64(costs.of, low);
	pufkey_store64(costs.of + 8, low + change * all);
	return costs;
}

static u8 *metrics_at(const struct pufkey_quantizer *q, unsigned int position)
{
	return q->metrics + position * q->trellis.states;
}

/* A lap from step @start. The caller has set the metrics at position 0. */
static void run_lap(struct pufkey_quantizer *q, unsigned int start)
{
	for (unsigned int i = 0; i < q->code.steps; i++) {
		const unsigned int t = (start + i) % q->code.steps;
		const size_t count = list_choices(q, t);

		for (size_t c = 0; c < count; c++) {
			const struct pufkey_costs costs =
				distances(q, q->target[t] ^ q->choices[c].output);

			q->ops->step(&q->trellis, &costs, q->choices[c].state, c,
				     metrics_at(q, i), metrics_at(q, i + 1));
		}
		if (i % NORMALIZE_STEPS == NORMALIZE_STEPS - 1 ||
		    i + 1 == q->code.steps)
			q->ops->normalize(metrics_at(q, i + 1), q->trellis.states);
	}
}

/* The best way into @state in step @t. Returns the state before it. */
static u32 step_back(struct pufkey_quantizer *q, const u8 *metrics,
		     unsigned int t, u32 state, u32 *input)
{
	const size_t count = list_choices(q, t);
	unsigned int best = ~0U;
	u32 before = 0;

	for (size_t c = 0; c < count; c++) {
		const struct choice *choice = &q->choices[c];
		const struct pufkey_costs costs =
			distances(q, q->target[t] ^ choice->output);
		u32 r = (state ^ choice->state) << 1;
		u32 label = pufkey_code_label(&q->code, r);

		for (int odd = 0; odd < 2; odd++, r++, label ^= q->trellis.complement) {
			const u32 from = r & (u32)(q->trellis.states - 1);
			const unsigned int sum = metrics[from] + costs.of[label];

			if (metrics[from] == UNREACHED || sum >= best)
				continue;
			best = sum;
			before = from;
			*input = choice->input | r >> q->code.memory;
		}
	}
	return before;
}

/* Follows the lap from step @start back from @state to position @stop. */
static void trace_lap(struct pufkey_quantizer *q, unsigned int start, u32 state,
		      unsigned int stop, u32 *inputs)
{
	for (unsigned int i = q->code.steps; i-- > stop;) {
		const unsigned int t = (start + i) % q->code.steps;

		state = step_back(q, metrics_at(q, i), t, state, &inputs[t]);
		q->state_before[t] = state;
	}
}

static void free_lap(struct pufkey_quantizer *q, unsigned int stop, u32 *inputs)
{
	const u8 *last = metrics_at(q, q->code.steps);

	memset(metrics_at(q, 0), 0, q->trellis.states);
	run_lap(q, 0);
	trace_lap(q, 0, (u32)((const u8 *)memchr(last, 0, q->trellis.states) - last),
		  stop, inputs);
}

/* The nearest codeword of those that pass through q->state_before[@start]. */
static void held_lap(struct pufkey_quantizer *q, unsigned int start, u32 *inputs)
{
	const u32 state = q->state_before[start];

	memset(metrics_at(q, 0), UNREACHED, q->trellis.states);
	metrics_at(q, 0)[state] = 0;
	run_lap(q, start);
	trace_lap(q, start, state, 0, inputs);
}

unsigned int pufkey_quantize(struct pufkey_quantizer *q, const u32 *word,
			     const u32 *dither, u32 *inputs)
{
	const unsigned int steps = q->code.steps;
	unsigned int distance = 0;

	if (q->whole_space) {
		pufkey_inverse_apply(&q->inverse, &q->code, word, inputs);
		return 0;
	}

	for (unsigned int t = 0; t < steps; t++)
		q->masked_dither[t] = dither[t] & q->free_inputs[t];
	pufkey_code_encode(&q->code, q->masked_dither, q->target);
	for (unsigned int t = 0; t < steps; t++)
		q->target[t] ^= word[t];

	free_lap(q, steps / 2, inputs);
	held_lap(q, steps / 2, inputs);
	held_lap(q, 0, inputs);

	for (unsigned int t = 0; t < steps; t++)
		inputs[t] ^= q->masked_dither[t];
	pufkey_code_encode(&q->code, inputs, q->target);
	for (unsigned int t = 0; t < steps; t++)
		distance += ct_weight(q->target[t] ^ word[t]);
	return distance;
}
