/* SPDX-License-Identifier: GPL-2.0 */
/* Writes by software that are too short for the tests on blocks. */
#ifndef PUFKEY_WRITES_H
#define PUFKEY_WRITES_H

#include "chip.h"

/* From this many reads on, no steady run of this many bytes enters a key. */
#define PUFKEY_ENOUGH_READS	5
#define PUFKEY_LONG_RUN_BYTES	16

/*
 * Gives each word of a surveyed @chip its @score, as evidence.h describes.
 * Returns that of a constant word that looks random, which is the hardest to find.
 */
double pufkey_writes_score(const struct pufkey_chip *chip, float *score);

/*
 * Fills in the doubts about each byte of @chip, whose other faults have been
 * found. Only where a write is beyond doubt do the blocks get a fault too.
 */
void pufkey_writes_find(struct pufkey_chip *chip);

/* The chance that a steady run of @length is a write, where the share @steady of bytes are so. */
double pufkey_writes_chance(size_t length, double steady);

/* Does @other, a read of another board, share a word of @range? */
bool pufkey_writes_shared(const struct pufkey_chip *chip, const struct pufkey_read *other,
			  struct pufkey_range range);

#endif
