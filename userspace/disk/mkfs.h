/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DISK_MKFS_H
#define PUFKEY_DISK_MKFS_H

#include "disk.h"

/* Runs @command, split at spaces and with no shell, with @device as its last argument. */
int mkfs_run(const char *command, const char *device, struct pufkey_error *error);

#endif
