// SPDX-License-Identifier: GPL-2.0
#include <pufkey/bits.h>

#include "../sim/source.h"
#include "design.h"

/* While only the size is in question, a roughly chosen column will do. */
#define PROBE_ITERATIONS	200
#define DISTORTION_TRIALS	4096

struct distortion_goal {
	double allowed;
	u64 seed;
};

static void schedule(const struct lab_brief *brief, unsigned int steps,
		     unsigned int count, struct pufkey_extra *extra)
{
	struct lab_random random = lab_random_at(brief->seed, LAB_STREAM_FREEZE, 0);

	memset(extra, 0, sizeof(*extra));
	if (!brief->freeze_randomly) {
		pufkey_extra_spread(extra, steps, count);
		return;
	}
	while (count) {
		const u32 t = lab_random_below(&random, steps);

		count -= !pufkey_bit(extra->schedule, t);
		pufkey_bit_or(extra->schedule, t, 1);
	}
}

size_t lab_nest(const struct lab_brief *brief, const struct pufkey_code *mother,
		unsigned int helper_bits, size_t keep, struct pufkey_code *best)
{
	struct lab_search search = { brief->seed, brief->extra_iterations, 1 };
	size_t found = 1;

	best[0] = *mother;
	best[0].extras = 0;
	if (helper_bits == pufkey_code_puf_bits(mother) - mother->steps)
		return pufkey_code_fill_space(&best[0]);
	if (helper_bits > PUFKEY_MAX_FREE_EXTRAS * mother->steps)
		return 0;

	while (helper_bits && found) {
		struct pufkey_code shape = best[0];
		const unsigned int count =
			helper_bits < shape.steps ? helper_bits : shape.steps;

		helper_bits -= count;
		search.keep = helper_bits ? 1 : keep;
		schedule(brief, shape.steps, count, &shape.extra[shape.extras++]);
		found = lab_search_extra(&search, &shape, best);
	}
	return found;
}

bool lab_nest_fewest(const struct lab_brief *brief, struct pufkey_design *design,
		     bool (*will_do)(const struct pufkey_design *design,
				     void *context),
		     void *context)
{
	const struct pufkey_code mother = design->code;
	const unsigned int all = pufkey_code_puf_bits(&mother) - mother.steps;
	unsigned int low = 0, high = 0;
	struct lab_brief probe = *brief;

	if (probe.extra_iterations > PROBE_ITERATIONS)
		probe.extra_iterations = PROBE_ITERATIONS;

	/* Whole inputs first, then the steps in which the last one is free. */
	do {
		if (high == all)
			return false;
		low = high;
		high += mother.steps;
	} while (!lab_nest(&probe, &mother, high, 1, &design->code) ||
		 !will_do(design, context));

	while (high - low > 1) {
		const unsigned int middle = (low + high) / 2;

		if (lab_nest(&probe, &mother, middle, 1, &design->code) &&
		    will_do(design, context))
			high = middle;
		else
			low = middle;
	}

	for (; high <= all; high++)
		if (lab_nest(brief, &mother, high, 1, &design->code) &&
		    will_do(design, context))
			return true;
	return false;
}

double lab_mean_distortion(struct lab_experiment experiment)
{
	struct lab_tally tally = { 0 };

	experiment.channel = LAB_QUANTIZE_ONLY;
	experiment.stream = LAB_STREAM_SIZING;
	lab_run(&experiment, DISTORTION_TRIALS, &tally);
	return lab_distortion(&experiment, &tally);
}

static bool distorts_little(const struct pufkey_design *design, void *context)
{
	const struct distortion_goal *goal = context;
	const struct lab_experiment experiment = { .design = design, .seed = goal->seed };

	return lab_mean_distortion(experiment) <= goal->allowed;
}

bool lab_nest_for_distortion(const struct lab_brief *brief,
			     struct pufkey_design *design, double allowed)
{
	struct distortion_goal goal = { allowed, brief->seed };

	return lab_nest_fewest(brief, design, distorts_little, &goal);
}
