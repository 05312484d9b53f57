/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One oscillator that runs far from where it should. It adds the same amount to
 * every coefficient, and so makes all their signs guessable. Where it should run
 * is a matter of the design, which may make one oscillator fast on every chip.
 */
#ifndef PUFKEY_STRAYS_H
#define PUFKEY_STRAYS_H

#include "lib/base/findings.h"

struct pufkey_stray {
	size_t oscillator;	/* counts from 1; 0 if there is no stray */
	double share;		/* of the mean count, by which it is too fast */
};

/*
 * @deviation has a value for each of the @oscillators coefficients, in the units
 * of a model, and is used up. Only @known of them are not zero.
 */
struct pufkey_stray pufkey_stray_find(double *deviation, size_t oscillators, size_t known);

/* Of the chip or the read @name, against the design. Returns -1. */
int pufkey_stray_refuse(struct pufkey_stray stray, const char *name,
			struct pufkey_findings *findings);

#endif
