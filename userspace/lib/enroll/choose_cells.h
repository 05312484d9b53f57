/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing the cells of one healthy run of memory, and a code that fits them. */
#ifndef PUFKEY_CHOOSE_CELLS_H
#define PUFKEY_CHOOSE_CELLS_H

#include "lib/assess/predict.h"
#include "plan.h"

/* Why a run does not do. */
struct pufkey_shortfall {
	size_t bytes;		/* like it that would, or 0 if none would */
	double guess_rate;
};

/*
 * Chooses the front end, the code and the cells, from the start of @range or,
 * with @whole, from all of it. @tally starts there too, and may be longer.
 * Set @plan's measured noise first, and its channel's unless the code is fixed.
 */
bool pufkey_choose_cells(struct pufkey_plan *plan, struct pufkey_range range,
			 const struct pufkey_tally *tally, bool whole,
			 const struct pufkey_request *request,
			 struct pufkey_shortfall *shortfall);

#endif
