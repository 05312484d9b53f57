/* SPDX-License-Identifier: GPL-2.0 */
/* Fitting a code to one healthy stretch of memory. */
#ifndef PUFKEY_FIT_H
#define PUFKEY_FIT_H

#include "enroll.h"
#include "lib/assess/predict.h"

/* Why a stretch does not do. */
struct pufkey_shortfall {
	size_t bytes;		/* like it that would, or 0 if none would */
	double guess_rate;
};

/*
 * Chooses the front end, the code and the cells, from the start of @room or,
 * with @whole, from all of it. @stretch starts there too, and may be longer.
 * Set @plan's measured noise first, and its channel's unless the code is fixed.
 */
bool pufkey_fit(struct pufkey_plan *plan, struct pufkey_range room,
		const struct pufkey_stretch *stretch, bool whole,
		const struct pufkey_request *request,
		struct pufkey_shortfall *shortfall);

#endif
