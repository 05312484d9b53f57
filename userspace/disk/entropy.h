/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's random numbers, which are slow to come on a board with no generator. */
#ifndef PUFKEY_DISK_ENTROPY_H
#define PUFKEY_DISK_ENTROPY_H

#include "disk.h"

/* Says so if it has to wait. Once it has succeeded, getentropy() does not block. */
int entropy_wait(struct pufkey_error *error);

/* Has the generator take in what was added to the pool, such as the hash of a read. */
void entropy_reseed(void);

#endif
