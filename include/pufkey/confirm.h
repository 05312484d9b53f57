/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Is a read that gave the root another power-up of all the enrolled cells? The tests
 * take constant time, and Documentation/self-enrollment.rst explains them.
 */
#ifndef PUFKEY_CONFIRM_H
#define PUFKEY_CONFIRM_H

#include <pufkey/helper.h>
#include <pufkey/stepwise.h>
#include <pufkey/wava.h>

/* Symbols in a row whose agreement is taken together. */
#define PUFKEY_GROUP_SYMBOLS		8
#define PUFKEY_MAX_GROUPS \
	(PUFKEY_MAX_LAYERS * PUFKEY_MAX_OUTPUTS * PUFKEY_MAX_STEPS / PUFKEY_GROUP_SYMBOLS)

/* Whether files of @helper's shape have pairs, enough of them, and room for marks. */
bool pufkey_confirmable(const struct pufkey_helper *helper);

/* The rest needs such a shape. */
unsigned int pufkey_count_marks(const struct pufkey_helper *helper);
void pufkey_marks_of(struct pufkey_marks *marks, const struct pufkey_helper *helper,
		     const u8 *window);

/*
 * A mask: the file has marks, and no stretch of @window is as it was at enrollment.
 * @inputs is scratch, with room for each step.
 */
u32 pufkey_read_is_fresh(const struct pufkey_helper *helper, const u8 *window, u32 *inputs);

/*
 * A mask: no stretch of the read agrees with the enrollment far less than the rest.
 * @layers are pufkey_soft_gather()'s sums of @bits, and @word is the word of Cs that
 * they lean to. @totals is scratch, with room for PUFKEY_MAX_GROUPS + 1.
 */
u32 pufkey_read_is_even(const struct pufkey_code *code, const s8 *bits,
			const struct pufkey_soft *layers, const u32 *word, s32 *totals);

#endif
