// SPDX-License-Identifier: GPL-2.0
/*
 * Importance sampling. An error event is drawn with odds in proportion to Chernoff's
 * bound on it, and the noise along it is tilted by exp(-s value). Over all events
 * that makes a boot likelier by the sum of their exp(-s X), over the sum Z of their
 * bounds. A boot that fails has some X <= 0, so no weight that counts is above Z.
 */
#include "rare.h"

#include "lib/base/memory.h"
#include "lib/enroll/events.h"

#define LABELS (1U << PUFKEY_MAX_OUTPUTS)

struct lab_rare {
	const struct pufkey_code *code;
	size_t states;
	unsigned int rows;
	double tilt, bounds;		/* s and Z */
	struct pufkey_soft_odds plain[PUFKEY_MAX_STEPS][PUFKEY_MAX_OUTPUTS];
	struct pufkey_soft_odds tilted[PUFKEY_MAX_STEPS][PUFKEY_MAX_OUTPUTS];
	double factor[PUFKEY_MAX_STEPS][LABELS];
	double *mass;			/* of the events under way before each row, by state */
	double *ending;			/* and of those that end in it */
	struct pufkey_event_sum sum;
	s8 value[PUFKEY_MAX_STEPS][PUFKEY_MAX_OUTPUTS];
};

/* The one of @count that a uniform draw falls on, where all have the odds @total. */
static unsigned int pick(const double *odds, unsigned int count, double total,
			 struct lab_random *random)
{
	double left = total * lab_random_unit(random);
	unsigned int i = 0;

	while (i + 1 < count && left > odds[i])
		left -= odds[i++];
	return i;
}

static void tilt_step(struct lab_rare *rare, unsigned int t)
{
	rare->factor[t][0] = 1;
	for (unsigned int i = 0; i < rare->code->outputs; i++) {
		double *odds = rare->tilted[t][i].of, moment = 0;

		for (int v = 0; v < PUFKEY_SOFT_LEVELS; v++) {
			odds[v] = rare->plain[t][i].of[v] * exp(-rare->tilt * (v - PUFKEY_SOFT_MAX));
			moment += odds[v];
		}
		for (int v = 0; v < PUFKEY_SOFT_LEVELS; v++)
			odds[v] /= moment;
		for (unsigned int label = 0; label < 1U << i; label++)
			rare->factor[t][1U << i | label] = rare->factor[t][label] * moment;
	}
}

/* The mass that reaches a state through the register @r in @row. */
static double through(const struct lab_rare *rare, unsigned int row, u32 r)
{
	return rare->mass[row * rare->states + (r & (rare->states - 1))] *
	       rare->factor[row % rare->code->steps][pufkey_code_label(rare->code, r)];
}

struct lab_rare *lab_rare_new(const struct pufkey_family *family, const struct pufkey_fit *fit,
			      double noise)
{
	struct lab_rare *rare = pufkey_alloc(1, sizeof(*rare));
	const struct pufkey_code *code = &fit->code;

	rare->code = code;
	rare->states = (size_t)1 << code->memory;
	rare->rows = pufkey_event_rows(code);
	rare->tilt = pufkey_sums_odds(family, code, &fit->sums, noise, rare->plain);
	rare->mass = pufkey_alloc((rare->rows + 1) * rare->states, sizeof(*rare->mass));
	rare->ending = pufkey_alloc(rare->rows, sizeof(*rare->ending));
	for (unsigned int t = 0; t < code->steps; t++)
		tilt_step(rare, t);
	for (unsigned int row = 0; row < rare->rows; row++) {
		rare->mass[row * rare->states] = row < code->steps;
		for (u32 next = 1; next < rare->states; next++)
			rare->mass[(row + 1) * rare->states + next] =
				through(rare, row, 2 * next) + through(rare, row, 2 * next + 1);
		rare->ending[row] = through(rare, row, 1);
		rare->bounds += rare->ending[row];
	}
	return rare;
}

void lab_rare_free(struct lab_rare *rare)
{
	pufkey_free(rare->ending);
	pufkey_free(rare->mass);
	pufkey_free(rare);
}

static s8 draw(const struct pufkey_soft_odds *odds, struct lab_random *random)
{
	return (s8)((int)pick(odds->of, PUFKEY_SOFT_LEVELS, 1, random) - PUFKEY_SOFT_MAX);
}

void lab_rare_boot(struct lab_rare *rare, struct lab_random *random, struct pufkey_soft *soft)
{
	const struct pufkey_code *code = rare->code;
	unsigned int row = pick(rare->ending, rare->rows, rare->bounds, random);
	u8 labels[PUFKEY_MAX_STEPS] = {};

	for (u32 r = 1;; row--) {
		const u32 state = r & (u32)(rare->states - 1);
		double odds[2];

		labels[row % code->steps] |= (u8)pufkey_code_label(code, r);
		if (!state)
			break;
		odds[0] = through(rare, row - 1, 2 * state);
		odds[1] = through(rare, row - 1, 2 * state + 1);
		r = 2 * state + pick(odds, 2, odds[0] + odds[1], random);
	}
	for (unsigned int t = 0; t < code->steps; t++) {
		for (unsigned int i = 0; i < code->outputs; i++) {
			rare->value[t][i] = draw(labels[t] >> i & 1 ? &rare->tilted[t][i] :
								      &rare->plain[t][i], random);
			soft[t].output[i] = rare->value[t][i];
		}
	}
}

double lab_rare_weight(struct lab_rare *rare)
{
	for (unsigned int t = 0; t < rare->code->steps; t++) {
		double complex of_output[PUFKEY_MAX_OUTPUTS];

		for (unsigned int i = 0; i < rare->code->outputs; i++)
			of_output[i] = exp(-rare->tilt * rare->value[t][i]);
		pufkey_label_products(rare->sum.factor[t], of_output, rare->code->outputs);
	}
	pufkey_sum_events(&rare->sum, rare->code);
	return rare->bounds / creal(rare->sum.ended);
}
