/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How noisy a fresh read will be. The reads of an enrollment cannot tell that
 * directly, because the bits were chosen for being steady in just those reads.
 * So each is left out in turn, and held against the choice that the others make.
 */
#ifndef PUFKEY_HELD_OUT_H
#define PUFKEY_HELD_OUT_H

#include <pufkey/helper.h>

#include "lib/assess/counts.h"

/*
 * Both return the mean share of @helper's bits that such a read has wrong, where
 * an erased bit counts half. They take two reads or more.
 */
double pufkey_held_out_memory(const struct pufkey_helper *helper, const struct pufkey_chip *chip);
double pufkey_held_out_counts(const struct pufkey_helper *helper,
			      const struct pufkey_counts *counts);

#endif
