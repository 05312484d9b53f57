/* SPDX-License-Identifier: GPL-2.0 */
/* Under a policy of version 2, the tool makes its files with the module's own code. */
#ifndef PUFKEY_SELF_FILE_H
#define PUFKEY_SELF_FILE_H

#include "enroll.h"

/*
 * @window is the part in use, and @root is a chosen root or NULL. Fills in @enrollment's
 * file, helper and distortion, and its plan's helper, fit and failure rate.
 * Returns 0, or -1 with a refusal in @findings.
 */
int pufkey_self_file(struct pufkey_enrollment *enrollment, const struct pufkey_policy *policy,
		     const u8 *window, const u8 *root, struct pufkey_findings *findings);

#endif
