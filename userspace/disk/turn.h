/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that enroll, make or reset run one at a time, and each for a limited time. */
#ifndef PUFKEY_DISK_TURN_H
#define PUFKEY_DISK_TURN_H

#include "disk.h"

#define TURN_DEFAULT_SECONDS 600

/*
 * Waits for the others. The turn lasts until the program ends, which it does with
 * EXIT_TIMED_OUT once @seconds have passed. That is no worse than a power cut.
 */
int turn_take(unsigned int seconds, struct pufkey_error *error);

#endif
