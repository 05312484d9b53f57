/* SPDX-License-Identifier: GPL-2.0 */
/* Finding helper files in a LUKS2 volume's tokens, a raw partition or a plain file. */
#ifndef PUFKEY_DISK_COPIES_H
#define PUFKEY_DISK_COPIES_H

#include <libcryptsetup.h>

#include "helper_set.h"

/* Returns 0 to end the search, or -1 for the next set. */
typedef int (*copy_taker)(const struct helper_set *set, void *context, struct pufkey_error *error);

/*
 * Offers each set of undamaged files to @take, until that accepts one. A token
 * whose key slot was removed counts only in a volume that has no other.
 */
int copies_find(const char *path, copy_taker take, void *context, struct pufkey_error *error);
int copies_find_in_volume(struct crypt_device *volume, copy_taker take, void *context,
			  struct pufkey_error *error);
int copies_find_in_partition(const char *path, copy_taker take, void *context,
			     struct pufkey_error *error);

/* A taker that wants keys from the module. */
int copy_give(const struct helper_set *set, void *unused, struct pufkey_error *error);

/* The set that the module's keys are from, or else the first, with a warning if it has rivals. */
int copies_choose(const char *path, struct helper_set *set, struct pufkey_error *error);

#endif
