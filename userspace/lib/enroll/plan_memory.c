// SPDX-License-Identifier: GPL-2.0
#include "plan_memory.h"

#include <math.h>
#include <stdio.h>

#include "choose_pairs.h"
#include "lib/assess/diagnose.h"
#include "lib/assess/faults.h"
#include "lib/assess/sift_reads.h"
#include "lib/assess/survey.h"
#include "lib/base/stats.h"
#include "sizing.h"

/*
 * In blocks: what the predictor learns from, the most that a helper file can
 * use, a run long enough to try first, and the distance kept from a fault.
 */
#define TRAINING	(8192 / PUFKEY_BLOCK_BYTES)
#define LARGEST		(PUFKEY_MAX_WINDOW_BYTES / PUFKEY_BLOCK_BYTES)
#define ROOMY		(2048 / PUFKEY_BLOCK_BYTES)
#define CLEARANCE	(256 / PUFKEY_BLOCK_BYTES)

/* Each attempt trains a predictor, so a dump of many runs is not tried whole. */
#define MAX_ATTEMPTS	8
/* A mask may reach across faults if this share is healthy: more fill would look like a wipe. */
#define BRIDGED_HEALTHY	0.66
/* A refusal looks for a noise that would fit in steps of this, from the one asked for. */
#define NOISE_STEP	0.05
/* No code here corrects this much. */
#define HOPELESS_NOISE	0.35
/* How far the measured noise may exceed the setting, with a warning. */
#define NOISE_SLACK	0.10

struct search {
	struct pufkey_plan *plan;
	struct pufkey_chip *chip;
	const struct pufkey_request *request;
	/* Of the longest run that was tried. */
	size_t tried_bytes;
	struct pufkey_shortfall shortfall;
	double noise;
};

/*
 * A KiB teaches the predictor little. So where the length setting cuts @run short, let
 * @tally go on into the healthy memory that follows, which @context holds.
 */
static void widen(struct pufkey_tally *tally, struct pufkey_chip *context,
		  const struct pufkey_chip *chip)
{
	const struct pufkey_run run = tally->run;
	struct pufkey_range range = {
		pufkey_chip_offset(chip, run.first), (size_t)TRAINING * PUFKEY_BLOCK_BYTES
	};
	struct pufkey_findings unheard = {};
	struct pufkey_run longer = {};
	struct pufkey_tally wider;

	for (size_t r = 0; r < chip->count; r++)
		range.length = pufkey_min(range.length, chip->read[r]->bytes - range.offset);
	if (run.first + run.count < chip->blocks ||
	    range.length / PUFKEY_BLOCK_BYTES <= run.count)
		return;
	if (!pufkey_chip_init(context, chip->read, chip->count, range, &unheard)) {
		context->others = chip->others;
		pufkey_chip_survey(context);
		pufkey_chip_next_run(context, &longer);
	}
	pufkey_findings_free(&unheard);
	if (longer.count <= run.count || context->block[0].fault)
		return;

	pufkey_tally_init(&wider, context, longer);
	for (size_t i = 0; i < tally->cells / 8; i++)
		wider.doubts[i] |= tally->doubts[i];
	pufkey_tally_free(tally);
	*tally = wider;
}

/* Only noise can tell strong stripes of bias from a pattern that software wrote. */
static bool repeats(const struct pufkey_chip *chip, const struct pufkey_lags *lags)
{
	return lags->period.bits && (chip->count == 1 || lags->surely > PUFKEY_STRONGEST_STRIPES);
}

static bool try_cells(struct search *search, struct pufkey_run run, bool whole)
{
	const struct pufkey_range range = {
		pufkey_chip_offset(search->chip, run.first), run.count * PUFKEY_BLOCK_BYTES
	};
	struct pufkey_plan *plan = search->plan;
	struct pufkey_shortfall shortfall;
	struct pufkey_chip context = {};
	struct pufkey_tally tally;
	bool fits = false;

	plan->measured_noise = pufkey_chip_noise(search->chip, run);
	plan->channel.noise = search->request->noise;
	if (!plan->channel.noise)
		plan->channel.noise = fmax(PUFKEY_DEFAULT_NOISE,
					   fmin(plan->measured_noise, HOPELESS_NOISE));

	pufkey_tally_init(&tally, search->chip, run);
	if (repeats(search->chip, &tally.lags)) {
		pufkey_chip_mark(search->chip, run, PUFKEY_FAULT_REPEATING,
				 tally.lags.period.bits);
	} else {
		widen(&tally, &context, search->chip);
		if (search->request->family) {
			pufkey_stripes_demand_proof(&tally.stripes, tally.cells);
			fits = pufkey_choose_pairs(plan, range, &tally, search->chip,
						   search->request, &shortfall);
		} else {
			fits = pufkey_choose_cells(plan, range, &tally, whole, search->request,
						   &shortfall);
		}
		if (range.length > search->tried_bytes) {
			search->tried_bytes = range.length;
			search->shortfall = shortfall;
			search->noise = plan->channel.noise;
		}
	}
	pufkey_tally_free(&tally);
	pufkey_chip_free(&context);
	return fits;
}

static bool try_run(struct search *search, struct pufkey_run run)
{
	const struct pufkey_chip *chip = search->chip;
	const bool after_fault = run.first && chip->block[run.first - 1].fault;
	struct pufkey_run part;

	if (search->request->range.length && run.count == chip->blocks &&
	    run.count <= LARGEST)
		return try_cells(search, run, true);

	/* What software wrote may reach further in another boot or version. */
	if (after_fault && run.count >= ROOMY + CLEARANCE) {
		run.first += CLEARANCE;
		run.count -= CLEARANCE;
	}
	part = (struct pufkey_run){ run.first, pufkey_min(run.count, TRAINING) };
	if (try_cells(search, part, false))
		return true;
	if (part.count == run.count)
		return false;

	/* Either take more of the run, or move past a start that is no good. */
	if (chip->block[part.first].fault || !search->shortfall.bytes) {
		part.first += part.count;
		run.count -= part.count;
	}
	part.count = pufkey_min(run.count, LARGEST);
	return try_cells(search, part, false);
}

/* Takes blocks @from to @to as one run, if noise vouches for most of them. */
static bool try_across(struct search *search, size_t from, size_t to)
{
	const struct pufkey_chip *chip = search->chip;
	size_t healthy = 0;

	while (from < to && chip->block[from].fault)
		from++;
	to = pufkey_min(to, from + TRAINING);
	while (from < to && chip->block[to - 1].fault)
		to--;
	for (size_t b = from; b < to; b++)
		healthy += !chip->block[b].fault;
	return from < to && healthy < to - from &&
	       (double)healthy >= BRIDGED_HEALTHY * (double)(to - from) &&
	       try_cells(search, (struct pufkey_run){ from, to - from }, false);
}

/* Tries the roomy runs of blocks @from to @to in order, or else the longest. */
static bool try_between(struct search *search, size_t from, size_t to)
{
	struct pufkey_run longest = {};
	int attempts = 0;

	for (struct pufkey_run next = {};
	     pufkey_chip_next_run(search->chip, &next) && attempts < MAX_ATTEMPTS;) {
		const size_t first = next.first > from ? next.first : from;
		const size_t end = pufkey_min(next.first + next.count, to);
		const struct pufkey_run run = { first, end - first };

		if (end <= first || search->chip->block[first].fault)
			continue;
		if (run.count < ROOMY) {
			longest = run.count > longest.count ? run : longest;
			continue;
		}
		if (try_run(search, run))
			return true;
		attempts++;
	}
	if (longest.count >= 2 && try_run(search, longest))
		return true;
	return (search->chip->count > 1 || search->chip->others.count) &&
	       try_across(search, from, to);
}

/* Going forward first, repeated enrollments never return to old cells early. */
static bool find_window(struct search *search)
{
	const struct pufkey_range avoid = search->request->old;
	const struct pufkey_chip *chip = search->chip;
	const size_t end = avoid.offset + avoid.length;

	if (pufkey_faults_pervade(chip))
		return false;
	if (end <= chip->start || avoid.offset >= chip->end)
		return try_between(search, 0, chip->blocks);
	if (try_between(search, DIV_ROUND_UP(end - chip->start, PUFKEY_BLOCK_BYTES),
			chip->blocks))
		return true;
	if (avoid.offset > chip->start &&
	    try_between(search, 0, (avoid.offset - chip->start) / PUFKEY_BLOCK_BYTES))
		return true;
	/* The caller refuses this, unless it was allowed. */
	return try_between(search, 0, chip->blocks);
}

/* The chip covers just those cells. */
static bool keep_window(struct search *search)
{
	const struct pufkey_chip *chip = search->chip;

	return pufkey_chip_count(chip, PUFKEY_HEALTHY) == chip->blocks &&
	       try_cells(search, pufkey_chip_whole(chip), true);
}

/* Pairs cancel bias and halve the noise, so single cells serve only where no pairs fit. */
static bool find_cells(struct search *search)
{
	struct pufkey_request singly = *search->request;
	struct search second = { .plan = search->plan, .chip = search->chip, .request = &singly };

	if (singly.keep.family)
		return keep_window(search);
	if (find_window(search))
		return true;
	if (singly.front_end || singly.design || singly.family)
		return false;
	singly.front_end = PUFKEY_FRONT_CELLS;
	return find_window(&second);
}

static bool would_fit(const struct search *failed, const struct pufkey_request *request)
{
	struct search search = {
		.plan = pufkey_alloc(1, sizeof(*search.plan)), .chip = failed->chip, .request = request
	};
	const bool fits = find_cells(&search) &&
			  pufkey_plan_strength(search.plan) >= PUFKEY_LEAST_STRENGTH;

	pufkey_free(search.plan);
	return fits;
}

struct advice {
	char text[96];
};

/* Gives up one setting after another until the key fits, so that the advice is known to work. */
static struct advice advise(const struct search *search)
{
	const double measured = pufkey_chip_noise(search->chip, pufkey_chip_whole(search->chip));
	struct pufkey_request request = *search->request;
	const char *front_end = request.front_end ? " without {front-end}" : "";
	struct advice advice = {};

	request.front_end = 0;
	if (*front_end && would_fit(search, &request))
		return (struct advice){ ", or leave out {front-end}" };
	if (request.design)
		return advice;
	if (request.family) {
		struct pufkey_request masked = request;

		masked.family = 0;
		if (would_fit(search, &masked))
			return (struct advice){ ", or give {profile} sram, for a larger file" };
	}
	if (request.strength > PUFKEY_DEFAULT_STRENGTH) {
		request.strength = PUFKEY_DEFAULT_STRENGTH;
		if (would_fit(search, &request)) {
			snprintf(advice.text, sizeof(advice.text), ", or give {strength} %u%s",
				 request.strength, front_end);
			return advice;
		}
		request.strength = search->request->strength;
	}
	for (long step = lround(search->noise / NOISE_STEP) - 1; step > 0; step--) {
		request.noise = (double)step * NOISE_STEP;
		if (request.noise < measured)
			break;
		if (would_fit(search, &request)) {
			snprintf(advice.text, sizeof(advice.text),
				 ", or give {noise} %.2f%s if no boot will be noisier",
				 request.noise, front_end);
			break;
		}
	}
	return advice;
}

/* The dumps may hold more than the settings let enrollment see. */
static const char *how_to_get_more(const struct search *search)
{
	const struct pufkey_chip *chip = search->chip;
	const struct pufkey_read *read = chip->read[0];

	if (search->request->range.length && read->bytes >= chip->end + PUFKEY_BLOCK_BYTES)
		return "raise {length}";
	if (read->bytes_after)
		return "give a larger {window}";
	return chip->start ? "lower {offset} or dump more of the window" : "dump more of the window";
}

/* Is it the limit on the file's length that the key does not fit? */
static bool needs_longer_file(const struct search *search)
{
	struct pufkey_request unlimited = *search->request;

	unlimited.max_bytes = 0;
	return search->request->max_bytes && would_fit(search, &unlimited);
}

static int explain(const struct search *search, struct pufkey_findings *findings)
{
	const struct pufkey_request *request = search->request;
	const struct pufkey_chip *chip = search->chip;
	const struct pufkey_shortfall *shortfall = &search->shortfall;
	const size_t bytes = shortfall->bytes > search->tried_bytes ?
			     shortfall->bytes : search->tried_bytes;

	/* The caller then chooses afresh, and explains if that fails too. */
	if (request->keep.family)
		return -1;
	if (needs_longer_file(search))
		return pufkey_plan_refuse_length(request, findings);
	if (pufkey_faults_pervade(chip) ||
	    4 * pufkey_chip_count(chip, PUFKEY_HEALTHY) <= 3 * chip->blocks)
		return pufkey_faults_refuse(chip, findings);
	pufkey_faults_report(chip, findings);
	if (!search->tried_bytes)
		return pufkey_faults_refuse(chip, findings);
	if (!shortfall->bytes)
		return pufkey_refuse(findings, "predictable",
				     "no code reaches a strength of %u bits: %.0f%% of the bits can be guessed from their position and neighbours, and the noise to correct is %.1f%%; use another region%s",
				     request->strength, 100 * shortfall->guess_rate,
				     100 * search->noise, advise(search).text);
	return pufkey_refuse(findings, "too-short",
			     "the window is too short: this key at a noise of %.1f%% takes about %zu healthy bytes in a row, and there are %zu; %s%s",
			     100 * search->noise,
			     ALIGN(bytes + bytes / 8, 64),
			     search->tried_bytes, how_to_get_more(search), advise(search).text);
}

static int refuse_noise(double noise, struct pufkey_findings *findings)
{
	return pufkey_refuse(findings, "too-noisy",
			     "the reads are too noisy: a fresh one would differ from their majority in %.1f%% of the cells; no code corrects that; check that they are of one chip, and that the read-out is sound",
			     100 * noise);
}

static void note_front_end(const struct pufkey_plan *plan,
			   const struct pufkey_request *request,
			   struct pufkey_findings *findings)
{
	const bool compact = plan->helper.profile == PUFKEY_PROFILE_COMPACT;

	if (request->front_end)
		return;
	if (compact && plan->helper.front_end == PUFKEY_FRONT_PAIRS)
		pufkey_note(findings, "front-end",
			    "the cells are too biased or noisy to use singly, so they are paired, and the file grows by their mask; {front-end} cells overrides that");
	if (!compact && plan->helper.front_end == PUFKEY_FRONT_CELLS)
		pufkey_note(findings, "front-end",
			    "the window is too short for pairs, so each cell is a bit");
}

int pufkey_plan_memory(struct pufkey_plan *plan, struct pufkey_chip *chip,
		       const struct pufkey_request *request,
		       struct pufkey_findings *findings)
{
	const double noise = pufkey_chip_noise(chip, pufkey_chip_whole(chip));
	int left_out;

	if (noise > HOPELESS_NOISE)
		return refuse_noise(noise, findings);
	if (request->others.count) {
		chip->others = request->others;
		pufkey_chip_survey(chip);
	}
	/* A read that is sound on the whole may be spoilt within the window. */
	do {
		struct search search = { .plan = plan, .chip = chip, .request = request };
		struct pufkey_run window;

		if (!find_cells(&search))
			return explain(&search, findings);
		window.first = (plan->helper.offset_bytes - chip->start) /
			       PUFKEY_BLOCK_BYTES;
		window.count = plan->helper.window_bytes / PUFKEY_BLOCK_BYTES;
		left_out = pufkey_sift_outliers(chip, window, findings);
	} while (left_out > 0);
	if (left_out)
		return -1;

	pufkey_faults_report(chip, findings);
	note_front_end(plan, request, findings);
	if (!request->design && plan->hidden_bits < plan->exposed_bits)
		pufkey_note(findings, "steady-run",
			    "%u cells of the key in a row never flipped, as happens by chance; there is room to allow for only %u of them being written by firmware; take more reads, or dump more of the window",
			    plan->exposed_bits, plan->hidden_bits);
	if (!request->design && plan->measured_noise > plan->channel.noise + NOISE_SLACK)
		return request->max_bytes ? pufkey_plan_refuse_length(request, findings) :
					    refuse_noise(plan->measured_noise, findings);
	return 0;
}
