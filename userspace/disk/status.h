/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The failures that have an exit status of their own. A function returns one in
 * place of -1, after setting its @error, and its callers pass it up.
 */
#ifndef PUFKEY_DISK_STATUS_H
#define PUFKEY_DISK_STATUS_H

#include "disk.h"

enum disk_exit {
	EXIT_UNANSWERED = 3,	/* nobody typed the recovery key */
	EXIT_FAILED_READ = 4,	/* this power-up gave no key; another may */
	EXIT_BAD_VOLUME = 5,	/* it is damaged, or this device did not make it */
	EXIT_NO_HELPER = 6,	/* the helper file is lost, or has no safe place */
	EXIT_TIMED_OUT = 7,	/* or the storage could not be read */
};

#define fail_with(status, error, ...) (pufkey_error_set(error, __VA_ARGS__), (int)(status))

/* @status if a step returned a failure, and otherwise 0. */
static inline int failure_is(enum disk_exit status, int ret)
{
	return ret ? (int)status : 0;
}

#endif
