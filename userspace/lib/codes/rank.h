/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_RANK_H
#define PUFKEY_RANK_H

#include <pufkey/code.h>

/*
 * The dimension of Cq. Below steps + helper bits, some helper bits are
 * redundant, and W may then tell something about S.
 */
unsigned int pufkey_code_rank(const struct pufkey_code *code);

#endif
