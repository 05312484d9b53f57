/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The mark in a partition's first sector which says that it holds nothing. Only a
 * marked partition is ever formatted or enrolled into. Whatever lies behind the
 * mark is a leftover, so writing it or replacing it commits a change in one step.
 */
#ifndef PUFKEY_DISK_BLANK_H
#define PUFKEY_DISK_BLANK_H

#include "block.h"

/* Zeros follow it to the end of the sector. */
#define BLANK_MARK "pufkey blank volume 1\n"

/* Not if the storage cannot be read, and no damage can look like the mark. */
bool blank_is_marked(const struct block *device);

#endif
