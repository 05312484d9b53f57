// SPDX-License-Identifier: GPL-2.0
#include "sizing.h"

#include <pufkey/bits.h>

#include "lib/codefile.h"
#include "lib/quantize.h"

static const u16 half_rate[PUFKEY_MAX_OUTPUTS] = { 04335, 05723 };
static const u16 strong[PUFKEY_MAX_OUTPUTS] = { 046321, 051271, 063667, 070535 };

/* The built-in design whose Cs serves at @width, if any. */
static bool mother_design(struct pufkey_design *design, unsigned int memory,
			  unsigned int width)
{
	return memory == PUFKEY_FAST_MEMORY && width >= 3 &&
	       pufkey_design_builtin(design, width == 3 ?
					     PUFKEY_PROFILE_PAPER_384_11 :
					     PUFKEY_PROFILE_PAPER_512_11);
}

bool pufkey_sized_code(struct pufkey_code *code, unsigned int memory,
		       unsigned int width, unsigned int steps)
{
	const u16 *generators = memory == PUFKEY_FAST_MEMORY ? half_rate : strong;
	struct pufkey_design design;

	if (mother_design(&design, memory, width))
		generators = design.code.generators;
	memset(code, 0, sizeof(*code));
	memcpy(code->generators, generators, sizeof(code->generators));
	code->steps = steps;
	code->memory = memory;
	code->width = width;
	code->outputs = (unsigned int)(width < PUFKEY_MAX_OUTPUTS ?
				       width : PUFKEY_MAX_OUTPUTS);
	if (code->outputs < PUFKEY_MAX_OUTPUTS && generators[code->outputs])
		return false;
	return pufkey_code_fill_space(code);
}

bool pufkey_size_code(struct pufkey_sizer *sizer, unsigned int steps,
		      struct pufkey_code *code, double *bound)
{
	for (unsigned int width = 2; width <= PUFKEY_MAX_WIDTH; width++) {
		if (!pufkey_sized_code(code, sizer->memory, width, steps) ||
		    pufkey_bound_impulse(code, sizer->channel) * steps >
		    PUFKEY_TARGET_FAILURE)
			continue;
		if (!sizer->known[width])
			sizer->events[width] = pufkey_bound_events(code, sizer->channel);
		sizer->known[width] = true;
		*bound = pufkey_bound(code, sizer->channel, sizer->events[width]);
		if (*bound <= PUFKEY_TARGET_FAILURE)
			return true;
	}
	return false;
}

bool pufkey_thin_code(struct pufkey_code *code, unsigned int attempt)
{
	const unsigned int steps = code->steps;
	struct pufkey_design design;
	unsigned int bits;

	if (!mother_design(&design, code->memory, code->width) ||
	    design.code.width != code->width)
		return false;

	/* From the design's own rate, part of the way to its inputs all free. */
	bits = pufkey_code_helper_bits(&design.code) * steps / design.code.steps;
	bits += (design.code.extras * steps - bits) * attempt /
		PUFKEY_THIN_ATTEMPTS;
	memset(code->extra, 0, sizeof(code->extra));
	for (code->extras = 0; bits; code->extras++) {
		const struct pufkey_extra *from = &design.code.extra[code->extras];
		struct pufkey_extra *extra = &code->extra[code->extras];
		const unsigned int count = bits < steps ? bits : steps;

		extra->output = from->output;
		extra->state = from->state;
		pufkey_extra_spread(extra, steps, count);
		bits -= count;
	}
	return pufkey_code_rank(code) == steps + pufkey_code_helper_bits(code);
}
