/* SPDX-License-Identifier: GPL-2.0 */
/* A string that grows. */
#ifndef PUFKEY_TEXT_H
#define PUFKEY_TEXT_H

#include "memory.h"

/* Starts out zeroed. The caller frees @string. */
struct pufkey_text {
	char *string;
	size_t length, room;
};

__printf(2, 3)
void pufkey_text_add(struct pufkey_text *text, const char *format, ...);

#endif
