/* SPDX-License-Identifier: GPL-2.0 */
/* A line that tells how far long work has come. It shows only if standard error is a terminal. */
#ifndef PUFKEY_TOOL_PROGRESS_H
#define PUFKEY_TOOL_PROGRESS_H

#include <libpufkey.h>

void progress_watch(struct libpufkey_settings *settings);

/* Call it before printing anything else. */
void progress_clear(void);

#endif
