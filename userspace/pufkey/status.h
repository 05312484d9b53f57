/* SPDX-License-Identifier: GPL-2.0 */
/* Whether this device has its keys, and if not, what would mend that. */
#ifndef PUFKEY_TOOL_STATUS_H
#define PUFKEY_TOOL_STATUS_H

#include "lib/base/findings.h"
#include "options.h"
#include "status_value.h"

struct status {
	struct value state, id, digest, margin, keys;
	struct value protection;	/* lines of KIND ORIGIN; empty if there is none */
	bool pinned, salted;
	bool knows_confirmation;	/* the module is new enough to say */
	bool confirmable, confirmed, renewal_due;
	bool counts;		/* the helper file in use is for ring oscillators */
	bool noise_seen;	/* in this boot, or in a recorded one */
	bool has_history;	/* of enough boots for these two medians */
	unsigned int first_margin, latest_margin;
	struct pufkey_findings findings;
};

/* @status starts out zeroed. Free its findings afterwards. */
void status_examine(struct status *status, const struct options *options);

/* The chosen signs of oscillators hardly ever flip, so a full margin tells nothing. */
static inline bool status_can_see_noise(const struct status *status)
{
	return *status->margin.text && !status->counts;
}

#endif
