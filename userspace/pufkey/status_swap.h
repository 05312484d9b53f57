/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_STATUS_SWAP_H
#define PUFKEY_STATUS_SWAP_H

#include "lib/base/findings.h"

/* Warns of each swap area that reaches storage without passing dm-crypt. */
void status_check_swap(struct pufkey_findings *findings);

#endif
