/* SPDX-License-Identifier: GPL-2.0 */
/* Tests that tell power-up noise from what software, or a bad read-out, left. */
#ifndef PUFKEY_FAULTS_H
#define PUFKEY_FAULTS_H

#include "chip.h"

/* Runs every test on a chip whose blocks have been voted on. */
void pufkey_faults_find(struct pufkey_chip *chip);

/* Marks near copies of other blocks, and their originals, at any distance. */
void pufkey_faults_find_repeats(struct pufkey_chip *chip);

/* Gives @fault to those blocks of @run that have none yet. */
void pufkey_faults_mark(struct pufkey_chip *chip, struct pufkey_run run,
			enum pufkey_fault fault, size_t period_bits);

/* Faulty blocks that lie together, whatever their faults. */
struct pufkey_flaw {
	struct pufkey_run run;
	struct pufkey_run typical;	/* the longest run of the commonest fault */
	enum pufkey_fault fault;	/* that fault */
	bool mixed;			/* some blocks have another, or none */
};

/* Moves @flaw, at first all zeros, to the next one. */
bool pufkey_faults_next_flaw(const struct pufkey_chip *chip, struct pufkey_flaw *flaw);

/* A stable word for programs. */
const char *pufkey_fault_name(enum pufkey_fault fault);

/* Notes the faulty regions: the first few, and a count of the rest. */
void pufkey_faults_report(const struct pufkey_chip *chip,
			  struct pufkey_findings *findings);

/* Refuses the chip for its commonest fault. It must have one. */
int pufkey_faults_refuse(const struct pufkey_chip *chip,
			 struct pufkey_findings *findings);

/*
 * Is much of the dump made of patterns that cannot be told from the rest by
 * their lack of noise? Then what passed the tests may be their blind spot,
 * such as a table of constants in a program.
 */
bool pufkey_faults_pervade(const struct pufkey_chip *chip);

#endif
