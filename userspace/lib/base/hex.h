/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_HEX_H
#define PUFKEY_HEX_H

#include <pufkey/env.h>
#include <stdio.h>

/* @text has room for 2 * @bytes + 1. Returns it. */
static inline const char *pufkey_hex(char *text, const u8 *data, size_t bytes)
{
	for (size_t i = 0; i < bytes; i++)
		snprintf(text + 2 * i, 3, "%02x", data[i]);
	return text;
}

#endif
