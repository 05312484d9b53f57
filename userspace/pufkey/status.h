/* SPDX-License-Identifier: GPL-2.0 */
/* Whether this device has its keys, and if not, what would mend that. */
#ifndef PUFKEY_TOOL_STATUS_H
#define PUFKEY_TOOL_STATUS_H

#include "lib/base/findings.h"
#include "options.h"
#include "status_value.h"

struct status {
	struct value state, id, digest, margin, keys;
	bool pinned;
	bool has_history;	/* of enough boots for these two medians */
	unsigned int first_margin, latest_margin;
	struct pufkey_findings findings;
};

/* @status starts out zeroed. Free its findings afterwards. */
void status_examine(struct status *status, const struct options *options);

#endif
