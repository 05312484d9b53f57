/* SPDX-License-Identifier: GPL-2.0 */
/* A limit on a wait. There is one at a time, and watchdogs are fed until it has passed. */
#ifndef PUFKEY_DISK_DEADLINE_H
#define PUFKEY_DISK_DEADLINE_H

#include <stdbool.h>

/* A day. Longer limits are cut to this. */
#define DEADLINE_MAX_SECONDS 86400

/* Once @seconds have passed, a system call that blocks fails with EINTR. */
void deadline_set(unsigned long seconds);
bool deadline_passed(void);
void deadline_clear(void);

#endif
