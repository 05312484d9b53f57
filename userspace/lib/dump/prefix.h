/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DUMP_PREFIX_H
#define PUFKEY_DUMP_PREFIX_H

/* Overwrites what a logger put before the lines of @text, so that no reader sees it. */
void prefix_blank(char *text, const char *end);

#endif
