/* SPDX-License-Identifier: GPL-2.0 */
/* The codes of the sram and ro profiles, which are made to measure. */
#ifndef PUFKEY_SIZING_H
#define PUFKEY_SIZING_H

#include "bound.h"

#define PUFKEY_TARGET_FAILURE	1e-9
#define PUFKEY_DEFAULT_NOISE	0.15

/* The usual memory, and the slower one for a source that is short of bits. */
#define PUFKEY_FAST_MEMORY	11
#define PUFKEY_STRONG_MEMORY	14

/*
 * A mother code, repeated up to @width, with the whole space as Cq. False if
 * there is none of that shape; a few more @steps will do.
 */
bool pufkey_sized_code(struct pufkey_code *code, unsigned int memory,
		       unsigned int width, unsigned int steps);

/* Set the first two fields and zero the rest, which remember work done. */
struct pufkey_sizer {
	struct pufkey_channel channel;
	unsigned int memory;
	bool known[PUFKEY_MAX_WIDTH + 1];
	struct pufkey_events events[PUFKEY_MAX_WIDTH + 1];
};

/*
 * The narrowest code of @steps whose @bound meets PUFKEY_TARGET_FAILURE, or
 * false if there is none.
 */
bool pufkey_size_code(struct pufkey_sizer *sizer, unsigned int steps,
		      struct pufkey_code *code, double *bound);

/*
 * Gives a sized @code a smaller Cq, and so fewer helper bits. @attempt counts
 * from 0, and each distorts less than the last. False if there is no such Cq.
 */
#define PUFKEY_THIN_ATTEMPTS 4
bool pufkey_thin_code(struct pufkey_code *code, unsigned int attempt);

#endif
