/* SPDX-License-Identifier: GPL-2.0 */
/* Bring-up: from dumps of a bank and the board's device tree to a window and its overlay. */
#ifndef PUFKEY_BOARD_H
#define PUFKEY_BOARD_H

#include "plan.h"

/* Returns NULL, or what is wrong with the list @keys. */
const char *pufkey_board_check_keys(const char *keys);

/* Returns 0, or -1 with a refusal among @findings. It writes no file. */
int pufkey_board_plan(struct pufkey_board *board, const struct pufkey_board_request *request,
		      struct pufkey_findings *findings);

void pufkey_board_free(struct pufkey_board *board);

#endif
