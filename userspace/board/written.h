/* SPDX-License-Identifier: GPL-2.0 */
/* Which words of a bank software wrote: before the dumps, and between them and Linux. */
#ifndef PUFKEY_WRITTEN_H
#define PUFKEY_WRITTEN_H

#include "lib/assess/chip.h"
#include "regions.h"

/* The sum of scores that counts as a write, in a bank of so many @words. */
double pufkey_written_threshold(size_t words);

/* Adds the marked words of @chip to @regions, with those that lie close together as one. */
void pufkey_written_list(struct pufkey_regions *regions, const struct pufkey_chip *chip,
			 const bool *marked);

/*
 * Adds to @written, in order, what the surveyed @chip shows to be written or
 * otherwise no PUF. The regions are named "written", or by their fault.
 * Returns the length in bytes below which a write of constant, random-looking
 * data may go unnoticed, or 0 if the reads show no noise to tell by.
 */
size_t pufkey_written_find(struct pufkey_regions *written, const struct pufkey_chip *chip);

#endif
