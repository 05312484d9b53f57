/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_STATUS_ABSENT_H
#define PUFKEY_STATUS_ABSENT_H

#include "lib/base/findings.h"

/* Adds the one finding that says why the module is not loaded. */
void status_explain_absence(struct pufkey_findings *findings);

#endif
