/* SPDX-License-Identifier: GPL-2.0 */
/* What bring-up found, for people and for programs. */
#ifndef PUFKEY_BOARD_REPORT_H
#define PUFKEY_BOARD_REPORT_H

#include "board/plan.h"

struct json_object;

/* What was found in the bank, even after a refusal, and then what was chosen. */
void print_bank(const struct pufkey_board *board);
void print_binding(const struct pufkey_board *board);

/* @steps is NULL after a refusal. */
struct json_object *board_json(const struct pufkey_board *board, const char *steps,
			       const struct pufkey_findings *findings);

#endif
