/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DISK_DERIVED_H
#define PUFKEY_DISK_DERIVED_H

#include "disk.h"

/* Reads the disk key as "pufkey derive" prints it, for work away from the device. */
int derived_read(const char *path, u8 key[DISK_KEY_BYTES], struct pufkey_error *error);

#endif
