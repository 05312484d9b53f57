// SPDX-License-Identifier: GPL-2.0
/* Events leave the zero state in any step of one lap, and the trellis carries their sum on. */
#include "events.h"

#include <math.h>

#include "lib/base/memory.h"

#define LANES		32
/* Added in each step, this keeps clear of the slow numbers next to zero. */
#define TRACE		1e-30F
/* A sum below this has decayed already, and a ratio to it would measure only that trace. */
#define MEASURABLE	1e-9

struct lanes {
	float re[LANES], im[LANES];
};

struct walk {
	const struct pufkey_code *code;
	size_t blocks;			/* of LANES states */
	struct lanes *mass, *next;
	struct lanes factor[PUFKEY_LABELS];	/* across the lanes, for each label of a block */
	u8 *label;			/* of each butterfly */
};

void pufkey_label_products(double complex of_label[PUFKEY_LABELS], const double complex of_output[],
			   unsigned int outputs)
{
	of_label[0] = 1;
	for (unsigned int i = 0; i < outputs; i++)
		for (unsigned int label = 0; label < 1U << i; label++)
			of_label[1U << i | label] = of_label[label] * of_output[i];
}

static void set_factors(struct walk *walk, const double complex of_label[PUFKEY_LABELS])
{
	for (unsigned int label = 0; label < 1U << walk->code->outputs; label++) {
		for (unsigned int i = 0; i < LANES; i++) {
			walk->factor[label].re[i] = (float)creal(of_label[label ^ walk->label[i]]);
			walk->factor[label].im[i] = (float)cimag(of_label[label ^ walk->label[i]]);
		}
	}
}

static void split(struct lanes *restrict even, struct lanes *restrict odd,
		  const struct lanes *restrict from, size_t at)
{
	for (size_t i = 0; i < LANES / 2; i++) {
		even->re[at + i] = from->re[2 * i];
		even->im[at + i] = from->im[2 * i];
		odd->re[at + i] = from->re[2 * i + 1];
		odd->im[at + i] = from->im[2 * i + 1];
	}
}

/* @to = @a @x + @b @y */
static void combine(struct lanes *restrict to, const struct lanes *restrict a,
		    const struct lanes *restrict x, const struct lanes *restrict b,
		    const struct lanes *restrict y)
{
	for (size_t i = 0; i < LANES; i++) {
		to->re[i] = a->re[i] * x->re[i] - a->im[i] * x->im[i] +
			    (b->re[i] * y->re[i] - b->im[i] * y->im[i]) + TRACE;
		to->im[i] = a->re[i] * x->im[i] + a->im[i] * x->re[i] +
			    (b->re[i] * y->im[i] + b->im[i] * y->re[i]) + TRACE;
	}
}

/* Starts an event if @starting, and returns the sum of those that end. */
static double complex advance(struct walk *walk, bool starting)
{
	const unsigned int complement = (1U << walk->code->outputs) - 1;
	struct lanes *mass = walk->mass, *next = walk->next, even, odd;
	const struct lanes *last = &walk->factor[complement];
	const double complex ended = (mass->re[1] + I * mass->im[1]) * (last->re[0] + I * last->im[0]);

	mass->re[0] = starting ? 1.0F : 0.0F;
	mass->im[0] = 0;
	for (size_t b = 0; b < walk->blocks / 2; b++) {
		const struct lanes *same = &walk->factor[walk->label[b * LANES]];
		const struct lanes *other = &walk->factor[walk->label[b * LANES] ^ complement];

		split(&even, &odd, &mass[2 * b], 0);
		split(&even, &odd, &mass[2 * b + 1], LANES / 2);
		combine(&next[b], &even, same, &odd, other);
		combine(&next[walk->blocks / 2 + b], &even, other, &odd, same);
	}
	next->re[0] = 0;
	walk->mass = next;
	walk->next = mass;
	return ended;
}

static double under_way(const struct walk *walk)
{
	double sum = 0;

	for (size_t i = 0; i < walk->blocks * LANES; i++)
		sum += walk->mass[i / LANES].re[i % LANES];
	return sum;
}

void pufkey_sum_events(struct pufkey_event_sum *sum, const struct pufkey_code *code)
{
	struct walk *walk = pufkey_alloc(1, sizeof(*walk));
	const size_t states = (size_t)1 << code->memory;
	double after_lap = 0;

	walk->code = code;
	walk->blocks = states / LANES;
	walk->mass = pufkey_alloc(walk->blocks, sizeof(*walk->mass));
	walk->next = pufkey_alloc(walk->blocks, sizeof(*walk->next));
	walk->label = pufkey_alloc(states / 2, 1);
	for (u32 j = 0; j < states / 2; j++)
		walk->label[j] = (u8)pufkey_code_label(code, 2 * j);

	sum->ended = 0;
	memset(sum->ended_in, 0, sizeof(sum->ended_in));
	for (unsigned int row = 0, t = 0; row < pufkey_event_rows(code); row++) {
		double complex ended;

		set_factors(walk, sum->factor[t]);
		ended = advance(walk, row < code->steps);
		sum->ended += ended;
		sum->ended_in[t] += creal(ended);
		t = t + 1 < code->steps ? t + 1 : 0;
		if (row + 1 == code->steps)
			after_lap = under_way(walk);
	}
	sum->unended = under_way(walk);
	sum->tail_decay = sum->unended / fmax(after_lap, MEASURABLE);

	pufkey_free(walk->label);
	pufkey_free(walk->next);
	pufkey_free(walk->mass);
	pufkey_free(walk);
}
