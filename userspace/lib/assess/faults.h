/* SPDX-License-Identifier: GPL-2.0 */
/* Tests that tell power-up noise from what software, or a bad read-out, left. */
#ifndef PUFKEY_FAULTS_H
#define PUFKEY_FAULTS_H

#include "chip.h"

/* Runs every test on a chip whose blocks have been voted on. */
void pufkey_faults_find(struct pufkey_chip *chip);

/* The byte with which @data is most nearly filled. */
u8 pufkey_faults_fill(const u8 *data, size_t bytes);

/*
 * Is much of the dump made of patterns that cannot be told from the rest by
 * their lack of noise? Then what passed the tests may be their blind spot,
 * such as a table of constants in a program.
 */
bool pufkey_faults_pervade(const struct pufkey_chip *chip);

/*
 * Does @block surely hold stored data? Stripes can pass for most faults, and so can
 * chance among many boards. But neither silences the noise, or is the same on another board.
 */
bool pufkey_faults_stored(const struct pufkey_chip *chip, size_t block);

#endif
