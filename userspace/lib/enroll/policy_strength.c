// SPDX-License-Identifier: GPL-2.0
/*
 * As in choose_pairs.c, the attacker knows all about the cells but the word of Cs. Here
 * they also know what the design shares and the chip's own pattern, and both are taken to
 * be spread evenly over the pairs, which costs more than any uneven spread would.
 */
#include "policy_strength.h"

#include <math.h>

#include "plan.h"

/* In standard errors. */
#define CONFIDENT	3
#define SURELY		4
/* A write of this length may be too short for any board to show, or be new in a later one. */
#define UNSEEN_BYTES	8

double pufkey_shared_limit(const struct pufkey_shared *shared)
{
	return fmin(fmax(shared->estimate, 0) + CONFIDENT * pufkey_shared_error(shared), 1);
}

bool pufkey_shared_is_proven(const struct pufkey_shared *shared)
{
	return shared->estimate > SURELY * pufkey_shared_error(shared);
}

static double rate_of(const struct pufkey_patterns *patterns, const struct pufkey_shared *shared)
{
	return fmax((1 + sqrt(fmin(pufkey_shared_limit(shared) + patterns->own, 1))) / 2,
		    PUFKEY_GUESS_FLOOR);
}

/* The whole dumps speak for the key's cells, unless those share more than chance explains. */
double pufkey_evidence_rate(const struct pufkey_evidence *evidence,
			    const struct pufkey_shape *shape)
{
	const struct pufkey_patterns *patterns = &evidence->patterns;
	struct pufkey_shared local;

	if (!evidence->boards)
		return rate_of(patterns, &patterns->shared);
	local = pufkey_pairing_shared(evidence->boards->window, shape->shift,
				      pufkey_boards_run(evidence->boards, shape));
	if (local.estimate - SURELY * pufkey_shared_error(&local) > fmax(patterns->shared.estimate, 0))
		return rate_of(patterns, &local);
	return rate_of(patterns, &patterns->shared);
}

static double strength_at(const struct pufkey_evidence *evidence, const struct pufkey_shape *shape,
			  double rate)
{
	struct pufkey_plan *plan = pufkey_alloc(1, sizeof(*plan));
	double strength = 0;

	if (pufkey_plan_shape(plan, shape)) {
		pufkey_odds_add_many(&plan->odds, rate,
				     (unsigned int)ceil(evidence->differing * shape->puf_bits));
		plan->hidden_bits = pufkey_bits_in_write(&plan->helper, UNSEEN_BYTES);
		strength = pufkey_plan_strength(plan);
	}
	pufkey_free(plan);
	return strength;
}

double pufkey_evidence_strength(const struct pufkey_evidence *evidence,
				const struct pufkey_shape *shape)
{
	return strength_at(evidence, shape, pufkey_evidence_rate(evidence, shape));
}

/* The widths of all layers together that the family has, in turn; 0 after the last. */
static unsigned int next_width(unsigned int width)
{
	const unsigned int layers = width / PUFKEY_MAX_WIDTH + 1;

	return layers > PUFKEY_MAX_LAYERS ? 0 :
	       (width / (layers * PUFKEY_MAX_OUTPUTS) + 1) * layers * PUFKEY_MAX_OUTPUTS;
}

static bool lay_out(struct pufkey_shape *shape, const struct pufkey_evidence *evidence,
		    unsigned int secret_bits, unsigned int width)
{
	const unsigned int shift = evidence->patterns.shift;

	*shape = (struct pufkey_shape){
		.family = shift > PUFKEY_MAX_NEAR_SHIFT ? PUFKEY_FAMILY_FAR_PAIRS : PUFKEY_FAMILY_PAIRS,
		.shift = shift,
		.secret_bits = secret_bits,
		.puf_bits = secret_bits * width,
	};
	return shape->puf_bits <= UINT16_MAX &&
	       (!evidence->boards || pufkey_boards_place(evidence->boards, shape));
}

void pufkey_subcodes_strong(struct pufkey_subcodes *subcodes,
			    const struct pufkey_evidence *evidence, unsigned int strength)
{
	const double least_rate = rate_of(&evidence->patterns, &evidence->patterns.shared);
	struct pufkey_shape shape;

	subcodes->count = 0;
	for (unsigned int width = PUFKEY_MIN_PAIRS_WIDTH; width; width = next_width(width)) {
		for (unsigned int k = strength;
		     k <= PUFKEY_MAX_SECRET_BITS && lay_out(&shape, evidence, k, width); k += 8) {
			/* The first test is the cheaper one. */
			if (strength_at(evidence, &shape, least_rate) >= strength &&
			    pufkey_evidence_strength(evidence, &shape) >= strength) {
				subcodes->shape[subcodes->count++] = shape;
				break;
			}
		}
	}
}

void pufkey_subcodes_longest(struct pufkey_subcodes *subcodes,
			     const struct pufkey_evidence *evidence)
{
	struct pufkey_shape shape;

	subcodes->count = 0;
	for (unsigned int width = PUFKEY_MIN_PAIRS_WIDTH; width; width = next_width(width)) {
		for (unsigned int k = PUFKEY_MAX_SECRET_BITS; k >= PUFKEY_DEFAULT_STRENGTH; k -= 8) {
			if (lay_out(&shape, evidence, k, width)) {
				subcodes->shape[subcodes->count++] = shape;
				break;
			}
		}
	}
}
