/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sizing W for pufkey_self_enroll(). The figures are means over chips whose pairs differ
 * with odds @differing, which is 0.5 without bias. @noise is the share of cells that
 * differ from the enrolled read. The same arguments always give the same result.
 */
#ifndef PUFKEY_SELF_SIZE_H
#define PUFKEY_SELF_SIZE_H

#include <pufkey/family.h>

#define PUFKEY_SELF_NOISE 0.25

/* The calculated bound on the failure rate. It is 1 if no device can use @shape. */
double pufkey_self_bound(const struct pufkey_shape *shape, double differing, double noise);

/* Gives @shape the shortest W that meets PUFKEY_TARGET_FAILURE. False if none does. */
bool pufkey_self_fit(struct pufkey_shape *shape, double differing, double noise);

/* Gives @shape the longest W, and returns the most noise at which that meets it, or 0. */
double pufkey_self_most_noise(struct pufkey_shape *shape, double differing);

#endif
