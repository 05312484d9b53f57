/* SPDX-License-Identifier: GPL-2.0 */
/* From a file's contents to its bytes or counters. scan.c explains how. */
#ifndef PUFKEY_DUMP_H
#define PUFKEY_DUMP_H

#include "output.h"

/* Fills @dump from @file, in the format @name or, if that is NULL, by content. */
int dump_read(struct dump *dump, const char *name, const u8 *file, size_t bytes);

/* Is @name a value for the format setting? */
bool pufkey_read_format_known(const char *name);

/* Those values, with commas between them. */
const char *pufkey_read_formats(void);

#endif
