// SPDX-License-Identifier: GPL-2.0
/*
 * A policy for ring oscillators. Each board is enrolled on trial. One that cannot keep to
 * the code chosen so far proposes a stronger one, and all start again.
 */
#include "policy_counts.h"

#include <math.h>

#include <pufkey/bits.h>

#include "enroll.h"

#define MAX_PROPOSALS	8
/* Boards yet unseen may need a little more than the most of these. */
#define SPARE_HELPER	1.04
/* Two boards whose bits correlate by this much are one, or hold the same data. */
#define TWINS		0.25
#define SURELY		4.0	/* standard errors */
#define ONE_SIDED_95	1.645

struct board {
	s8 *bits;			/* N of them: -1, 0 or 1 */
	struct pufkey_findings findings;
	unsigned int helper_bytes;
	struct pufkey_board_figures figures;
	double noise, strength, guess_rate;
};

struct fleet {
	const struct pufkey_sets *sets;
	struct pufkey_request request;
	struct board *board;
};

static s8 *bits_of(const struct pufkey_enrollment *enrollment)
{
	const struct pufkey_shape *shape = &enrollment->helper.shape;
	const struct pufkey_chip *chip = pufkey_enrollment_chip(enrollment);
	s8 *bits = pufkey_alloc(shape->puf_bits, 1);

	/* The signs come in whole blocks, so the last few may be missing. */
	for (size_t i = 0; i < shape->puf_bits && i < 8 * chip->end; i++)
		bits[i] = (s8)(1 - 2 * pufkey_bit(chip->majority, i));
	return bits;
}

/* The share of the rarer sign. */
static double ones_of(const s8 *bits, size_t count)
{
	double sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += bits[i];
	return (1 - fabs(sum) / (double)count) / 2;
}

static void board_free(struct board *board)
{
	pufkey_findings_free(&board->findings);
	pufkey_free(board->bits);
	*board = (struct board){};
}

/* Enrolls board @b, and gives the @shape that it came to. */
static int try_board(struct fleet *fleet, size_t b, struct pufkey_shape *shape)
{
	struct pufkey_enrollment *trial = pufkey_enrollment_new();
	const struct pufkey_sets *sets = fleet->sets;
	struct board *board = &fleet->board[b];
	int status;

	board_free(board);
	status = pufkey_enroll(trial, sets->set[b].read, sets->set[b].count, &fleet->request,
			       &board->findings);
	if (!status) {
		*shape = trial->helper.shape;
		board->bits = bits_of(trial);
		board->helper_bytes = shape->helper_bytes;
		board->figures = (struct pufkey_board_figures){
			.name = sets->set[b].name,
			.reads = pufkey_enrollment_chip(trial)->count,
			.noise = trial->plan.measured_noise,
			.ones = ones_of(board->bits, shape->puf_bits),
			.failure_rate = trial->plan.failure_rate,
			.margin_percent = trial->margin_percent,
		};
		board->noise = trial->plan.channel.noise;
		board->strength = trial->strength;
		board->guess_rate = pufkey_odds_rate(&trial->plan.odds);
	}
	pufkey_enrollment_free(trial);
	return status;
}

/* The boards all have the strength that was asked for, though a proposal may aim higher. */
static void pass_on(const struct fleet *fleet, size_t b, struct pufkey_findings *findings)
{
	const struct pufkey_findings *own = &fleet->board[b].findings;

	for (size_t i = 0; i < own->count; i++)
		if (own->finding[i].level > PUFKEY_NOTE &&
		    strcmp(own->finding[i].kind, "low-strength") != 0)
			pufkey_findings_add(findings, own->finding[i].level, own->finding[i].kind,
					    "%s: %s", fleet->sets->set[b].name, own->finding[i].text);
}

/* Leaves the cells that suit every board in the request's keep. */
static int settle(struct fleet *fleet, struct pufkey_findings *findings)
{
	struct pufkey_request *request = &fleet->request;
	unsigned int proposals = 0;
	size_t agreeing = 0;

	for (size_t b = 0; agreeing < fleet->sets->count; b = (b + 1) % fleet->sets->count) {
		struct pufkey_range *range = &request->range;
		struct pufkey_shape shape;

		if (try_board(fleet, b, &shape)) {
			pass_on(fleet, b, findings);
			return -1;
		}
		if (pufkey_same_subcode(&shape, &request->keep)) {
			agreeing++;
			continue;
		}
		if (++proposals > MAX_PROPOSALS)
			return pufkey_refuse(findings, "no-common-cells",
					     "no part of the window suits all the boards; run 'pufkey assess' on them, and give a {window} that is healthy on each");
		agreeing = 1;
		request->keep = shape;
		request->keep.helper_bytes = 0;
		/* So that proposals only move on and grow. */
		request->strength += proposals > 1 ? 8 : 0;
		range->length -= range->length ? shape.offset_bytes - range->offset : 0;
		range->offset = shape.offset_bytes;
	}
	return 0;
}

/*
 * A bit that every board leans to by b agrees between two boards with correlation b^2.
 * For independent boards the products of their bits are uncorrelated.
 */
static int compare(struct pufkey_agreement *agreement, const struct fleet *fleet,
		   struct pufkey_findings *findings)
{
	const struct pufkey_set *set = fleet->sets->set;
	double sum = 0, charged = 1, correlation, error;

	for (size_t a = 0; a < fleet->sets->count; a++) {
		charged = fmin(charged, pow(2 * fleet->board[a].guess_rate - 1, 2));
		for (size_t b = 0; b < a; b++) {
			long products = 0, both = 0;

			for (size_t i = 0; i < fleet->request.keep.puf_bits; i++) {
				products += fleet->board[a].bits[i] * fleet->board[b].bits[i];
				both += fleet->board[a].bits[i] && fleet->board[b].bits[i];
			}
			if (fabs((double)products) > TWINS * (double)both + SURELY * sqrt((double)both))
				return pufkey_refuse(findings, "chips-alike",
						     "%s and %s are alike where the key would come from: they are one board, or hold the same data there; check the files, or use another region",
						     set[b].name, set[a].name);
			sum += (double)products;
			agreement->compared += (size_t)both;
		}
	}
	error = 1 / sqrt(fmax((double)agreement->compared, 1));
	correlation = sum * error * error;
	agreement->share = (1 + correlation) / 2;
	agreement->guess_limit = (1 + sqrt(fmin(fmax(correlation, 0) + ONE_SIDED_95 * error, 1))) / 2;
	if (correlation > charged + SURELY * error)
		return pufkey_refuse(findings, "chips-alike",
				     "the boards agree in %.1f%% of the key's bits, where chance would give 50%%: whoever has one could guess at the others; use another region",
				     100 * agreement->share);
	return 0;
}

static void state_terms(struct pufkey_terms *terms, const struct fleet *fleet,
			struct pufkey_findings *findings)
{
	const struct pufkey_request *request = &fleet->request;
	unsigned int bytes = 0, least, most;
	double noise = 1;

	terms->strength = INFINITY;
	for (size_t b = 0; b < fleet->sets->count; b++) {
		pass_on(fleet, b, findings);
		terms->board[b] = fleet->board[b].figures;
		terms->strength = fmin(terms->strength, fleet->board[b].strength);
		bytes = (unsigned int)fmax(bytes, fleet->board[b].helper_bytes);
		noise = fmin(noise, fleet->board[b].noise);
	}
	pufkey_fit_limits(pufkey_family(request->keep.family), &request->keep, &least, &most);
	if (!request->max_bytes)
		bytes = (unsigned int)fmin(ceil(SPARE_HELPER * bytes), most);
	terms->policy.shape = request->keep;
	terms->policy.shape.helper_bytes = bytes;
	terms->policy.noise = pufkey_policy_noise(noise);
	terms->policy.strength = request->keep_strength;
}

int pufkey_terms_for_counts(struct pufkey_terms *terms, const struct pufkey_sets *sets,
			    const struct pufkey_request *request, struct pufkey_findings *findings)
{
	struct fleet fleet = { sets, *request, NULL };
	int status;

	fleet.request.family = PUFKEY_FAMILY_COUNTS;
	fleet.request.strength = request->strength ?: PUFKEY_DEFAULT_STRENGTH;
	fleet.request.keep_strength = fleet.request.strength;
	fleet.board = pufkey_alloc(sets->count, sizeof(*fleet.board));
	status = settle(&fleet, findings) ?: compare(&terms->agreement, &fleet, findings);
	if (!status)
		state_terms(terms, &fleet, findings);
	for (size_t b = 0; b < sets->count; b++)
		board_free(&fleet.board[b]);
	pufkey_free(fleet.board);
	return status;
}
