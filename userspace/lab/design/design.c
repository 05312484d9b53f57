// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include <pufkey/soft.h>

#include "../analysis/stats.h"
#include "design.h"

#define NARROWEST		3
#define WIDTH_ITERATIONS	200
/* A chosen width corrects this much more than the noise. */
#define WIDTH_MARGIN		1.1

/* How often the distance check alone refuses a read with this much noise. */
static double refusals(const struct pufkey_code *code, double noise)
{
	const unsigned int n = pufkey_code_puf_bits(code);
	const s32 spare = (s32)n - pufkey_soft_limit(n);

	return spare < 0 ? 1 : lab_binomial_tail((u64)spare / 2 + 1, n, noise);
}

/* The narrowest code whose bounds leave some room for distortion. */
static bool choose_width(const struct lab_brief *brief, struct pufkey_code *shape)
{
	const struct lab_search search = { brief->seed, WIDTH_ITERATIONS, 1 };
	const double noise = brief->target.noise * WIDTH_MARGIN;
	const double rate = brief->target.failure_rate;
	struct pufkey_code code;

	for (shape->width = NARROWEST; shape->width <= PUFKEY_MAX_WIDTH; shape->width++)
		if (refusals(shape, noise) < rate &&
		    lab_meta_converse(pufkey_code_puf_bits(shape), shape->steps, noise) < rate &&
		    lab_search_mother(&search, shape, rate, &code) &&
		    lab_mother_noise(&code, rate) > noise)
			return true;
	return false;
}

static int too_noisy(const struct lab_brief *brief, struct pufkey_error *error)
{
	return pufkey_fail(error, "found no code of this size for noise %g and a failure rate of %g. Raise --width, --memory or --extra-iterations.",
			   brief->target.noise, brief->target.failure_rate);
}

static int design_as_paper(const struct lab_brief *brief,
			   struct pufkey_design *design,
			   struct lab_findings *findings, struct pufkey_error *error)
{
	const struct lab_experiment experiment = { .design = design, .seed = brief->seed };
	const struct pufkey_code mother = design->code;
	struct lab_curve curve;

	if (brief->helper_bits)
		return lab_nest(brief, &mother, brief->helper_bits, 1, &design->code) ?
			       0 : too_noisy(brief, error);

	findings->crossover = lab_threshold(experiment, brief->target.failure_rate,
					    brief->trials, &curve);
	if (findings->crossover == 0)
		return pufkey_fail(error, "too few failures to find the noise that the code corrects. Raise --trials.");
	findings->distortion_allowed =
		lab_distortion_allowed(findings->crossover, brief->target.noise);
	if (findings->distortion_allowed < 0 ||
	    !lab_nest_for_distortion(brief, design, findings->distortion_allowed))
		return too_noisy(brief, error);
	return 0;
}

int lab_design(const struct lab_brief *brief, struct pufkey_design *design,
	       struct lab_findings *findings, struct pufkey_error *error)
{
	struct lab_search search = { brief->seed, brief->iterations, 1 };
	struct pufkey_code shape = {
		.steps = brief->target.secret_bits,
		.memory = brief->memory,
		.width = brief->width,
	};
	struct pufkey_code *mothers;
	size_t found;
	int status;

	memset(findings, 0, sizeof(*findings));
	*design = (struct pufkey_design){
		.list_size = brief->list_size,
		.noise = brief->target.noise,
		.failure_rate = brief->target.failure_rate,
	};
	if (!shape.width && !choose_width(brief, &shape))
		return too_noisy(brief, error);
	if (brief->helper_bits > (shape.width - 1) * shape.steps)
		return pufkey_fail(error, "a code of width %u has at most %u helper bits. Lower --helper-bits or raise --width.",
				   shape.width, (shape.width - 1) * shape.steps);

	if (brief->measured)
		search.keep = (size_t)ceil(sqrt((double)brief->candidates));
	mothers = pufkey_alloc(search.keep, sizeof(*mothers));
	found = lab_search_mother(&search, &shape, design->failure_rate, mothers);
	design->code = mothers[0];

	if (!found)
		status = pufkey_fail(error, "no candidate was a usable encoder. Raise --iterations.");
	else if (!brief->measured)
		status = design_as_paper(brief, design, findings, error);
	else if (!lab_design_measured(brief, mothers, found, design, &findings->estimate))
		status = too_noisy(brief, error);
	else
		status = 0;
	pufkey_free(mothers);
	return status;
}
