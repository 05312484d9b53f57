/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DUMP_TEXT_H
#define PUFKEY_DUMP_TEXT_H

#include "span.h"

/*
 * Decodes @file into printable ASCII, tabs and '\n', keeping the lines' numbers.
 * @room holds @bytes. The span is NULL if @file is not text and @force not set.
 */
struct span text_decode(char *room, const u8 *file, size_t bytes, bool force);

/* Is @file memory that is mostly one printable byte, such as 0x55, and so passes for text? */
bool text_is_fill(const u8 *file, size_t bytes);

#endif
