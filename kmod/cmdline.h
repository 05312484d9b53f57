/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_CMDLINE_H
#define PUFKEY_CMDLINE_H

/* A copy of the line that the kernel booted with, for kvfree(), or an error pointer. */
char *pufkey_cmdline_get(void);

#endif
