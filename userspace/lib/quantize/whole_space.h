/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_WHOLE_SPACE_H
#define PUFKEY_WHOLE_SPACE_H

#include <pufkey/code.h>

/* The exact inverse of the encoder of a code from pufkey_code_fill_space(). */
struct pufkey_inverse {
	unsigned int output;		/* the one that no extra input touches */
	u8 response[PUFKEY_MAX_STEPS];	/* the secret that sets its first bit */
};

/* False if @code is of another kind. */
bool pufkey_inverse_init(struct pufkey_inverse *inverse,
			 const struct pufkey_code *code);

void pufkey_inverse_apply(const struct pufkey_inverse *inverse,
			  const struct pufkey_code *code, const u32 *word,
			  u32 *inputs);

#endif
