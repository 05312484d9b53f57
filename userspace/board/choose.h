/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_CHOOSE_H
#define PUFKEY_CHOOSE_H

#include "plan.h"

/* Finds a window that is free and enrolls. */
int pufkey_board_choose(struct pufkey_board *board, const struct pufkey_board_request *request,
			struct pufkey_findings *findings);

#endif
