// SPDX-License-Identifier: GPL-2.0
/*
 * A policy for memory: choose the pairs' distance, bound what they give away, find the
 * secret and the code that this calls for, and try the result on every read.
 */
#include "policy_memory.h"

#include <math.h>

#include "lib/assess/diagnose.h"
#include "lib/base/stats.h"
#include "policy_strength.h"
#include "policy_trial.h"
#include "self_size.h"
#include "sizing.h"

/* The shares of ones in a stripe: the deepest measured, and the deepest that a boot accepts. */
#define DEEPEST_KNOWN		0.17
#define DEEPEST_USABLE		0.12
/* A board that was not seen may lean this much more, or less, than all that were. */
#define UNSEEN_LEAN		0.05
/* If a board fails the trial, so many distances are tried in all. */
#define MAX_DISTANCES		3
/* Five boards with 64 KiB each compare this many pairs. */
#define AMPLE_COMPARED		655360.0
/* No code here corrects this much. */
#define HOPELESS_NOISE		0.35

struct judgement {
	const struct pufkey_request *request;
	const struct pufkey_boards *boards;
	struct pufkey_terms *terms;
	struct pufkey_evidence evidence;
	struct pufkey_demand demand;
	struct pufkey_size size;
	unsigned int strength;		/* that is asked for */
	double measured_noise;
};

static double differing_at(double ones)
{
	return 2 * ones * (1 - ones);
}

/* The share of the rarer value, in cells of which so many pairs differ. */
static double ones_at(double differing)
{
	return (1 - sqrt(fmax(1 - 2 * differing, 0))) / 2;
}

static double share_of_ones(const struct pufkey_chip *chip)
{
	double ones = 0;

	for (size_t block = 0; block < chip->blocks; block++)
		if (!chip->block[block].fault)
			ones += (double)pufkey_ones(pufkey_chip_cells(chip, block), PUFKEY_BLOCK_BYTES);
	return ones / (double)(PUFKEY_BLOCK_BITS * pufkey_chip_count(chip, PUFKEY_HEALTHY));
}

/*
 * Deep stripes leave few pairs that differ, which the code must make do with. Shallow ones
 * leave many, which the attacker learns from. Only a bias of the whole window is the design's.
 */
static void measure_boards(struct judgement *j)
{
	j->demand.seen = 0.5;
	j->evidence.differing = 0;
	j->measured_noise = -1;
	for (size_t b = 0; b < j->boards->window.count; b++) {
		const struct pufkey_chip *chip = j->boards->window.chip[b];
		const struct pufkey_run all = pufkey_chip_whole(chip);
		const double differing = pufkey_pairing_differing(chip, j->evidence.patterns.shift, all);
		const double lean = fmax(fabs(share_of_ones(chip) - 0.5) - UNSEEN_LEAN, 0);

		j->terms->board[b] = (struct pufkey_board_figures){
			.name = j->boards->sets->set[b].name,
			.reads = chip->count,
			.noise = pufkey_chip_noise(chip, all),
			.ones = ones_at(differing),
			.margin_percent = -1,
		};
		j->demand.seen = fmin(j->demand.seen, differing);
		j->evidence.differing = fmax(j->evidence.differing,
					     fmax(differing, differing_at(0.5 - lean)));
		j->measured_noise = fmax(j->measured_noise, j->terms->board[b].noise);
	}
}

static void set_demand(struct judgement *j)
{
	const double deeper = fmin(ones_at(j->demand.seen) - UNSEEN_LEAN, DEEPEST_KNOWN);
	const double usual = j->request->self_enroll ? PUFKEY_SELF_NOISE : PUFKEY_DEFAULT_NOISE;

	j->demand.self_enroll = j->request->self_enroll;
	j->demand.reserve = fmin(differing_at(fmax(deeper, DEEPEST_USABLE)), j->demand.seen);
	j->demand.noise = j->request->noise;
	if (!j->demand.noise)
		j->demand.noise = fmax(usual, fmin(j->measured_noise, HOPELESS_NOISE));
}

static bool size_code(struct judgement *j, const struct pufkey_subcodes *subcodes)
{
	const struct pufkey_request *request = j->request;
	const size_t overhead = pufkey_helper_overhead(pufkey_family(PUFKEY_FAMILY_PAIRS), false);

	if (request->max_bytes)
		return pufkey_size_for_length(&j->size, subcodes, &j->demand,
					      request->max_bytes - overhead) &&
		       j->size.noise >= fmax(request->noise, j->measured_noise);
	if (pufkey_size_for_noise(&j->size, subcodes, &j->demand))
		return true;
	return request->self_enroll && !request->noise &&
	       pufkey_size_for_room(&j->size, subcodes, &j->demand) &&
	       j->size.noise >= j->measured_noise;
}

/* The same design, as longer dumps would show it if they had no surprise. */
static struct pufkey_evidence with_ample_dumps(const struct judgement *j)
{
	struct pufkey_evidence ample = j->evidence;
	struct pufkey_shared *shared = &ample.patterns.shared;
	const double factor = fmax(AMPLE_COMPARED / fmax(shared->compared, 1), 1);

	if (!pufkey_shared_is_proven(shared))
		shared->estimate = 0;
	shared->compared = fmax(shared->compared, AMPLE_COMPARED);
	shared->pairs *= factor;
	return ample;
}

/*
 * Short dumps of a sound design cannot prove the default strength. Then the narrowest code
 * that works proves the most, and the policy says how much that is.
 */
static bool settle_for_less(struct judgement *j)
{
	const struct pufkey_evidence ample = with_ample_dumps(j);
	struct pufkey_subcodes longest, one = { .count = 1 };

	if (j->request->strength || j->request->max_bytes ||
	    pufkey_shared_is_proven(&j->evidence.patterns.shared))
		return false;
	if (!j->request->noise)
		j->demand.noise = fmax(PUFKEY_DEFAULT_NOISE, fmin(j->measured_noise, HOPELESS_NOISE));
	pufkey_subcodes_longest(&longest, &j->evidence);
	for (size_t i = 0; i < longest.count; i++) {
		one.shape[0] = longest.shape[i];
		if (pufkey_evidence_strength(&j->evidence, one.shape) < PUFKEY_LEAST_STRENGTH ||
		    pufkey_evidence_strength(&ample, one.shape) < j->strength)
			break;
		if (pufkey_size_for_noise(&j->size, &one, &j->demand))
			return true;
	}
	return false;
}

/* The window that a code would take if nothing limited it, or 0 if no code would do. */
static size_t window_needed(const struct judgement *j, struct pufkey_evidence evidence)
{
	struct pufkey_subcodes subcodes;

	evidence.boards = NULL;
	pufkey_subcodes_strong(&subcodes, &evidence, j->strength);
	return pufkey_size_likely_window(&subcodes, &j->demand);
}

static int refuse_faults(const struct judgement *j, struct pufkey_findings *findings)
{
	const struct pufkey_chips *chips = &j->boards->window;
	size_t worst = 0, most = 0;
	struct pufkey_findings said = {};

	for (size_t b = 0; b < chips->count; b++) {
		const size_t faulty = chips->chip[b]->blocks -
				      pufkey_chip_count(chips->chip[b], PUFKEY_HEALTHY);

		if (faulty > most) {
			most = faulty;
			worst = b;
		}
	}
	if (4 * most < chips->chip[worst]->blocks)
		return pufkey_refuse(findings, "no-common-cells",
				     "only %zu bytes in a row are healthy on all the boards, which is too little; run 'pufkey assess' on them, and give a {window} that is healthy on each",
				     pufkey_boards_room(j->boards));
	pufkey_faults_refuse(chips->chip[worst], &said);
	pufkey_findings_pass(findings, &said, j->boards->sets->set[worst].name);
	pufkey_findings_free(&said);
	return -1;
}

static int refuse_patterns(const struct judgement *j, struct pufkey_findings *findings)
{
	const struct pufkey_patterns *patterns = &j->evidence.patterns;

	if (pufkey_shared_is_proven(&patterns->shared) && patterns->shared.estimate > patterns->own)
		return pufkey_refuse(findings, "chips-alike",
				     "the boards agree in %.1f%% of the pairs that differ, where chance would give 50%%: whoever knows their pattern guesses %.0f%% of the pairs, and no secret makes up for that; use another region",
				     50 + 50 * patterns->shared.estimate,
				     50 + 50 * sqrt(patterns->shared.estimate));
	if (patterns->own > pow(2 * PUFKEY_GUESS_FLOOR - 1, 2))
		return pufkey_refuse(findings, "predictable",
				     "%s has a pattern of its own at every distance of the pairs, by which %.0f%% of them can be guessed, and no code leaves a strength of %u bits at a noise of %.1f%%; use another region",
				     j->boards->sets->set[patterns->worst].name,
				     50 + 50 * sqrt(patterns->own), j->strength, 100 * j->demand.noise);
	return pufkey_refuse(findings, "too-noisy",
			     "no code gives a strength of %u bits at a noise of %.1f%%, from cells with %.0f%% ones or zeros; lower {noise} if no boot will be noisier, or use another region",
			     j->strength, 100 * j->demand.noise, 100 * ones_at(j->demand.seen));
}

static int explain(const struct judgement *j, struct pufkey_findings *findings)
{
	const size_t room = pufkey_boards_room(j->boards), all = j->boards->blocks * PUFKEY_BLOCK_BYTES;
	const size_t now = window_needed(j, j->evidence), later = window_needed(j, with_ample_dumps(j));

	if (!now && !later)
		return refuse_patterns(j, findings);
	if (j->request->max_bytes && now && now <= room)
		return pufkey_plan_refuse_length(j->request, findings);
	if (room < all && (now ?: later) <= all && (now || room < later))
		return refuse_faults(j, findings);
	if (now > room)
		return pufkey_refuse(findings, "too-short",
				     "the window is too short: with this evidence, a noise of %.1f%% takes %zu healthy bytes in a row, and there are %zu; give a larger {window}, or dump more of each board, since 64 KiB of each of five would bring that down to about %zu",
				     100 * j->demand.noise, now, room, later);
	if (now)
		return pufkey_refuse(findings, "chips-alike",
				     "the boards agree far more in the window than in the rest of their dumps, so whoever has one could guess at the others; use another region");
	return pufkey_refuse(findings, "too-short",
			     "the dumps are too short to show that the boards share no pattern; dump 64 KiB of each of five boards, or as much as they have of more boards, and give a {window} of %zu bytes or more",
			     later + later / 8);
}

static void state_terms(const struct judgement *j)
{
	const struct pufkey_shared *shared = &j->evidence.patterns.shared;
	const struct pufkey_shape *shape = &j->size.shape;
	const double boards = (double)j->boards->whole.count;
	struct pufkey_evidence more = j->evidence;
	struct pufkey_terms *terms = j->terms;

	terms->strength = pufkey_evidence_strength(&j->evidence, shape);
	terms->policy = (struct pufkey_policy){
		.shape = *shape,
		.front_end = PUFKEY_FRONT_PAIRS,
		.offset_bytes = shape->offset_bytes,
		.window_bytes = pufkey_shape_window(shape),
		.noise = pufkey_policy_noise(j->size.noise),
		.strength = (unsigned int)fmin(terms->strength, j->strength),
		.self_enroll = j->demand.self_enroll,
	};
	terms->agreement = (struct pufkey_agreement){
		(size_t)shared->compared, (1 + shared->estimate) / 2,
		(1 + sqrt(pufkey_shared_limit(shared))) / 2
	};
	terms->evidence_bytes = 0;
	for (size_t b = 0; b < j->boards->whole.count; b++)
		terms->evidence_bytes += PUFKEY_BLOCK_BYTES *
					 pufkey_chip_count(j->boards->whole.chip[b], PUFKEY_HEALTHY);
	terms->own_guess_rate = (1 + sqrt(j->evidence.patterns.own)) / 2;
	terms->guess_rate = pufkey_evidence_rate(&j->evidence, shape);
	more.patterns.shared.compared *= 2 * (2 * boards - 1) / (boards - 1);
	more.patterns.shared.pairs *= 2;
	terms->strength_with_more = pufkey_evidence_strength(&more, shape);
	terms->reserve_ones = ones_at(j->demand.reserve);
	terms->reserve_noise = j->size.reserve_noise;
}

static int find_terms(struct judgement *j, unsigned int spurned, struct pufkey_findings *findings)
{
	struct pufkey_subcodes subcodes;

	j->evidence.patterns = pufkey_boards_pair(j->boards, spurned);
	if (pufkey_boards_check_twins(j->boards, j->evidence.patterns.shift, findings))
		return -1;
	measure_boards(j);
	set_demand(j);
	pufkey_subcodes_strong(&subcodes, &j->evidence, j->strength);
	if (!size_code(j, &subcodes) && !settle_for_less(j))
		return explain(j, findings);
	state_terms(j);
	return 0;
}

static bool had_refusals(const struct judgement *j)
{
	for (size_t b = 0; b < j->boards->sets->count; b++)
		if (j->terms->board[b].refused)
			return true;
	return false;
}

/* Other pairs may pass the window test. If none do, the first failure is reported. */
static int judge(struct judgement *j, struct pufkey_findings *findings)
{
	const size_t said = findings->count;
	struct pufkey_findings unheard = {};
	unsigned int spurned = 0;
	int status = -1;

	for (int i = 0; i < MAX_DISTANCES && status; i++) {
		pufkey_progress(j->request->progress, "Choosing the cells and the code", 0, 1);
		if (find_terms(j, spurned, i ? &unheard : findings))
			break;
		status = pufkey_terms_try(j->terms, j->boards, j->request->progress,
					  i ? &unheard : findings);
		if (!had_refusals(j))
			break;
		spurned |= 1U << j->evidence.patterns.shift;
	}
	if (!status)
		pufkey_findings_keep(findings, said);
	pufkey_findings_free(&unheard);
	return status;
}

static void warn(const struct judgement *j, struct pufkey_findings *findings)
{
	const struct pufkey_terms *terms = j->terms;
	const struct pufkey_shared *shared = &j->evidence.patterns.shared;

	if (terms->policy.strength < j->strength)
		pufkey_warn(findings, "low-strength",
			    "these dumps prove a strength of only %u bits, short of %u; before you ship, make the policy from longer dumps or more boards, such as 64 KiB of each of five",
			    terms->policy.strength, j->strength);
	if (pufkey_shared_is_proven(shared))
		pufkey_warn(findings, "common-cells",
			    "the boards share a pattern, by which about %.0f%% of the pairs can be guessed; the secret is longer to make up for it, and another region may need less",
			    50 + 50 * sqrt(shared->estimate));
	if (!j->request->noise && !j->request->max_bytes && j->size.noise < PUFKEY_DEFAULT_NOISE)
		pufkey_warn(findings, "small-window",
			    "this window holds a noise of only %.1f%%, which cold or age can exceed; give a larger {window}, or longer dumps or more boards",
			    100 * j->size.noise);
	if (2 * terms->reserve_noise < j->size.noise)
		pufkey_warn(findings, "low-reserve",
			    "a board with stripes of %.0f%% and %.0f%% ones would hold a noise of only %.1f%%; %s",
			    100 * terms->reserve_ones, 100 - 100 * terms->reserve_ones,
			    100 * terms->reserve_noise,
			    j->request->max_bytes ? "raise {max-bytes}" :
						    "give longer dumps, more boards or a larger {window}");
}

int pufkey_terms_for_memory(struct pufkey_terms *terms, const struct pufkey_sets *sets,
			    const struct pufkey_request *request, struct pufkey_findings *findings)
{
	struct pufkey_boards boards;
	struct judgement j = {
		.request = request,
		.boards = &boards,
		.terms = terms,
		.evidence.boards = &boards,
		.strength = request->strength ?: PUFKEY_DEFAULT_STRENGTH,
	};
	int status;

	pufkey_progress(request->progress, "Screening the dumps", 0, 1);
	status = pufkey_boards_init(&boards, sets, request->range, request->copies, findings) ?:
		 judge(&j, findings);
	for (size_t b = 0; b < sets->count && !status; b++)
		pufkey_findings_pass(findings, &boards.board[b].findings, sets->set[b].name);
	if (!status)
		warn(&j, findings);
	pufkey_boards_free(&boards);
	return status;
}
