/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Feeding the watchdogs that already run, for as long as the boot gets on. One
 * that hangs is still reset.
 */
#ifndef PUFKEY_DISK_WATCHDOG_H
#define PUFKEY_DISK_WATCHDOG_H

/*
 * Takes each watchdog that the kernel calls active, and @running unless it is
 * NULL. They are fed until the program ends, and are left running.
 */
void watchdog_start_feeding(const char *running);

/* Reports progress, and that a wait of @seconds may come before the next report. */
void watchdog_allow(unsigned int seconds);

#endif
