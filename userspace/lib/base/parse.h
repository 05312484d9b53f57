/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as people type them. Each returns NULL, or what the text must be. */
#ifndef PUFKEY_PARSE_H
#define PUFKEY_PARSE_H

#include "area.h"

const char *pufkey_parse_bytes(const char *text, size_t *bytes);
const char *pufkey_parse_address(const char *text, struct pufkey_address *address);
const char *pufkey_parse_window_size(const char *text, u64 *size);

/* ADDR+SIZE */
const char *pufkey_parse_window(const char *text, struct pufkey_area *window);

#endif
