/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_POLICY_TRIAL_H
#define PUFKEY_POLICY_TRIAL_H

#include "lib/assess/boards.h"
#include "lib/base/progress.h"
#include "policy_terms.h"

/*
 * Enrolls from every single read under @terms, as a first boot would, and boots with another
 * read of that board. Fills in each board's figures from that. Refuses if the boards fail.
 */
int pufkey_terms_try(struct pufkey_terms *terms, const struct pufkey_boards *boards,
		     struct pufkey_progress progress, struct pufkey_findings *findings);

#endif
