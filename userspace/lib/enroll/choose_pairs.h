/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_CHOOSE_PAIRS_H
#define PUFKEY_CHOOSE_PAIRS_H

#include "choose_cells.h"

/*
 * pufkey_choose_cells() for format 2, which takes every pair of a stretch of
 * memory. @tally is of @chip.
 */
bool pufkey_choose_pairs(struct pufkey_plan *plan, struct pufkey_range range,
			 const struct pufkey_tally *tally, const struct pufkey_chip *chip,
			 const struct pufkey_request *request,
			 struct pufkey_shortfall *shortfall);

#endif
