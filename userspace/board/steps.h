/* SPDX-License-Identifier: GPL-2.0 */
/* What to do with an overlay, as commands that can be pasted. */
#ifndef PUFKEY_STEPS_H
#define PUFKEY_STEPS_H

#include "board.h"

/* How the user named things. A string is NULL if its option was not given. */
struct pufkey_board_names {
	const char *dtb, *overlay;
	const char *policy, *base, *format, *endian;
	char *const *dump;
	size_t dumps;
	bool self_enroll;	/* the policy has the module enroll */
};

/* Lines of text, in which the commands are indented. The caller frees it. */
char *pufkey_board_steps(const struct pufkey_board *board, const struct pufkey_board_names *names);

#endif
