/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_CAPTURES_H
#define PUFKEY_CAPTURES_H

#include "lib/assess/chip.h"
#include "regions.h"

/*
 * Adds to @later, in order, where any of the placed @captures differs from
 * @chip by more than noise. Refuses a capture that is not of that memory.
 */
int pufkey_written_compare(struct pufkey_regions *later, const struct pufkey_chip *chip,
			   const struct pufkey_regions *written,
			   const struct pufkey_reads *captures, struct pufkey_findings *findings);

#endif
