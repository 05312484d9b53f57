// SPDX-License-Identifier: GPL-2.0
/*
 * Design by end-to-end failures. The paper's searches only name the candidates,
 * which then race: each round drops the worse half and doubles the trials.
 */
#include <stdlib.h>

#include "design.h"

/* A design aims this far below its target, so that a simulation can prove it. */
#define HEADROOM 3

struct entrant {
	struct pufkey_design design;
	struct lab_tally tally;
	size_t number;
};

static void measure(const struct lab_brief *brief,
		    const struct pufkey_design *design, unsigned int stream,
		    u64 trials, struct lab_tally *tally)
{
	const struct lab_experiment experiment = {
		.design = design,
		.noise = brief->target.noise,
		.seed = brief->seed,
		.stream = stream,
		.aim = brief->target.failure_rate,
	};

	lab_run(&experiment, trials, tally);
}

/* Bursts say little of a code that fails without them, so count those too. */
static bool meets_target(const struct lab_brief *brief, const struct lab_tally *tally)
{
	const double trials = (double)tally->trials;

	return (tally->weight.sum + 2 * sqrt(tally->weight.squares)) / trials <=
		       brief->target.failure_rate / HEADROOM &&
	       (double)tally->failures < 0.9 * trials;
}

static bool fails_rarely(const struct pufkey_design *design, void *context)
{
	const struct lab_brief *brief = context;
	const double limit = brief->target.failure_rate * (double)brief->trials;
	struct lab_tally tally = { 0 };

	/* The sum only grows, so a hopeless size can be given up early. */
	for (u64 part = 8; part && tally.weight.sum <= limit; part /= 2)
		measure(brief, design, LAB_STREAM_SIZING,
			DIV_ROUND_UP(brief->trials, part), &tally);
	return meets_target(brief, &tally);
}

static int by_failures(const void *left, const void *right)
{
	const struct entrant *a = left, *b = right;

	if (a->tally.weight.sum != b->tally.weight.sum)
		return a->tally.weight.sum < b->tally.weight.sum ? -1 : 1;
	return a->number < b->number ? -1 : 1;
}

static bool race(const struct lab_brief *brief, const struct pufkey_code *mothers,
		 size_t mother_count, unsigned int helper_bits,
		 struct pufkey_design *design)
{
	const size_t each = DIV_ROUND_UP(brief->candidates, mother_count);
	struct entrant *entrant = pufkey_alloc(each * mother_count, sizeof(*entrant));
	struct pufkey_code *codes = pufkey_alloc(each, sizeof(*codes));
	size_t count = 0;

	for (size_t m = 0; m < mother_count; m++) {
		const size_t found = lab_nest(brief, &mothers[m], helper_bits, each, codes);

		for (size_t i = 0; i < found && count < brief->candidates; i++, count++) {
			entrant[count].design = *design;
			entrant[count].design.code = codes[i];
			entrant[count].number = count;
		}
	}

	for (u64 trials = brief->trials; count > 1; trials *= 2) {
		for (size_t i = 0; i < count; i++)
			measure(brief, &entrant[i].design, LAB_STREAM_RACE, trials,
				&entrant[i].tally);
		qsort(entrant, count, sizeof(*entrant), by_failures);
		count = DIV_ROUND_UP(count, 2);
	}
	if (count)
		*design = entrant[0].design;
	pufkey_free(codes);
	pufkey_free(entrant);
	return count;
}

bool lab_design_measured(const struct lab_brief *brief,
			 const struct pufkey_code *mothers, size_t count,
			 struct pufkey_design *design, struct lab_tally *estimate)
{
	const unsigned int all = pufkey_code_puf_bits(mothers) - mothers->steps;
	unsigned int helper_bits = brief->helper_bits;
	struct lab_brief context = *brief;

	design->code = mothers[0];
	if (!helper_bits) {
		if (!lab_nest_fewest(brief, design, fails_rarely, &context))
			return false;
		helper_bits = pufkey_code_helper_bits(&design->code);
	}

	/* A winner was partly lucky, so only fresh words can confirm it. */
	for (;;) {
		if (!race(brief, mothers, count, helper_bits, design))
			return false;
		memset(estimate, 0, sizeof(*estimate));
		measure(brief, design, LAB_STREAM_CONFIRM, 4 * brief->trials, estimate);
		if (brief->helper_bits || meets_target(brief, estimate))
			return true;
		if (helper_bits == all)
			return false;
		helper_bits += mothers->steps / 32;
		helper_bits = helper_bits < all ? helper_bits : all;
	}
}
