/* SPDX-License-Identifier: GPL-2.0 */
/* The sum, over all error events of Cs, of the product of a factor for each step. */
#ifndef PUFKEY_EVENTS_H
#define PUFKEY_EVENTS_H

#include <complex.h>

#include <pufkey/code.h>

#define PUFKEY_LABELS (1U << PUFKEY_MAX_OUTPUTS)

struct pufkey_event_sum {
	/* By the outputs that the event sets in that step. */
	double complex factor[PUFKEY_MAX_STEPS][PUFKEY_LABELS];

	double complex ended;			/* within the decoder's tail after the lap */
	double ended_in[PUFKEY_MAX_STEPS];	/* its real part, by the step */
	/* These two mean something only for real factors. */
	double unended;
	double tail_decay;			/* what that tail takes from an event that lasts */
};

/* Events start in one lap, and are followed for as long as the decoder's tail after it. */
static inline unsigned int pufkey_event_rows(const struct pufkey_code *code)
{
	return code->steps + 8 * code->memory;
}

/* A step's factors, where each of its @outputs has one of its own. */
void pufkey_label_products(double complex of_label[PUFKEY_LABELS], const double complex of_output[],
			   unsigned int outputs);

/* Fills in the rest of @sum from its factors. @code has 64 states or more. */
void pufkey_sum_events(struct pufkey_event_sum *sum, const struct pufkey_code *code);

#endif
