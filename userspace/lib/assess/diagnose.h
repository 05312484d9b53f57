/* SPDX-License-Identifier: GPL-2.0 */
/* Faults, gathered and put into words. */
#ifndef PUFKEY_DIAGNOSE_H
#define PUFKEY_DIAGNOSE_H

#include "chip.h"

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

#endif
