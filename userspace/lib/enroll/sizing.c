// SPDX-License-Identifier: GPL-2.0
#include "sizing.h"

#include "lib/codes/codes.h"
#include "lib/quantize/quantize.h"

/* The quantizer's work doubles with each bit of width, and its gain does not. */
#define MAX_THIN_WIDTH 4

/*
 * The mothers that no built-in design has, from
 *
 *   pufkey-lab design --noise 0.0149 --helper-bits 64 --seed 1 -o FILE
 *
 * with --memory 11 --width 2 --iterations 3e6 (free distance 15), and with
 * --memory 14 --width 4 --iterations 1e7 (free distance 37).
 */
static const u16 half_rate[PUFKEY_MAX_OUTPUTS] = { 05261, 07173 };
static const u16 strong[PUFKEY_MAX_OUTPUTS] = { 053575, 071073, 042367, 065451 };

/* Makes the subcode Cs, and leaves the extra inputs of Cq to the caller. */
static bool repeat_mother(struct pufkey_code *code, unsigned int memory,
			  unsigned int width, unsigned int steps)
{
	const u16 *generators = memory == PUFKEY_FAST_MEMORY ? half_rate : strong;
	struct pufkey_design design;

	if (memory == PUFKEY_FAST_MEMORY && width >= 3 &&
	    pufkey_design_builtin(&design, width == 3 ? PUFKEY_PROFILE_PAPER_384_11 :
							PUFKEY_PROFILE_PAPER_512_11))
		generators = design.code.generators;
	memset(code, 0, sizeof(*code));
	memcpy(code->generators, generators, sizeof(code->generators));
	code->steps = steps;
	code->memory = memory;
	code->width = width;
	code->outputs = (unsigned int)(width < PUFKEY_MAX_OUTPUTS ?
				       width : PUFKEY_MAX_OUTPUTS);
	return code->outputs == PUFKEY_MAX_OUTPUTS || !generators[code->outputs];
}

bool pufkey_sized_code(struct pufkey_code *code, unsigned int memory,
		       unsigned int width, unsigned int steps)
{
	return repeat_mother(code, memory, width, steps) &&
	       pufkey_code_fill_space(code);
}

bool pufkey_size_code(struct pufkey_sizer *sizer, unsigned int steps,
		      struct pufkey_code *code, double *bound)
{
	for (unsigned int width = 2; width <= PUFKEY_MAX_WIDTH; width++) {
		if (!repeat_mother(code, sizer->memory, width, steps) ||
		    pufkey_bound_impulse(code, sizer->channel) * steps >
		    PUFKEY_TARGET_FAILURE)
			continue;
		if (!sizer->known[width])
			sizer->events[width] = pufkey_bound_events(code, sizer->channel);
		sizer->known[width] = true;
		*bound = pufkey_bound(code, sizer->channel, sizer->events[width]);
		if (*bound <= PUFKEY_TARGET_FAILURE)
			return pufkey_code_fill_space(code);
	}
	return false;
}

/*
 * Each extra input of the whole space corrects one output. Freezing the last
 * in some steps leaves a punctured convolutional code there to quantize to.
 */
bool pufkey_thin_code(struct pufkey_code *code, unsigned int attempt)
{
	static const unsigned int frozen_eighths[PUFKEY_THIN_ATTEMPTS] = { 6, 4, 2, 1 };
	const unsigned int steps = code->steps;

	if (code->memory != PUFKEY_FAST_MEMORY || code->width > MAX_THIN_WIDTH)
		return false;
	pufkey_extra_spread(&code->extra[code->extras - 1], steps,
			    steps - steps * frozen_eighths[attempt] / 8);
	return true;
}
