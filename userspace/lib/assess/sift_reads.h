/* SPDX-License-Identifier: GPL-2.0 */
/* Which reads are fresh power-ups of one and the same chip? */
#ifndef PUFKEY_SIFT_READS_H
#define PUFKEY_SIFT_READS_H

#include "chip.h"

/*
 * Surveys @chip, and leaves out duplicates and a minority of outliers with a
 * warning for each. Refuses reads of several chips.
 */
int pufkey_sift_reads(struct pufkey_chip *chip, struct pufkey_findings *findings);

/*
 * Refuses a sifted @chip if the @given reads were several and all duplicates,
 * unless the user says that they are @copies.
 */
int pufkey_sift_check_fresh(const struct pufkey_chip *chip, size_t given, bool copies,
			    struct pufkey_findings *findings);

/*
 * Leaves out the reads that are outliers within @run, and surveys the rest.
 * Returns how many it left out, or -1 if they are no minority.
 */
int pufkey_sift_outliers(struct pufkey_chip *chip, struct pufkey_run run,
			 struct pufkey_findings *findings);

/*
 * Numbers the chips behind the reads of a surveyed @chip from 0, in order of
 * appearance, and returns how many there are.
 */
size_t pufkey_group_by_chip(const struct pufkey_chip *chip, size_t *group);

/*
 * The distance between two strings, as a share of that between unrelated ones
 * with the same biases: 0 for equal strings, and about 1 for two chips.
 */
double pufkey_unlikeness(const u8 *a, const u8 *b, size_t bytes);

#endif
