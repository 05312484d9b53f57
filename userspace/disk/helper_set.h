/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The helper files that a partition or a token keeps for one root: the first,
 * which is never replaced unasked, and the latest renewals.
 */
#ifndef PUFKEY_DISK_HELPER_SET_H
#define PUFKEY_DISK_HELPER_SET_H

#include "disk.h"

#define KEPT_RENEWALS 4

struct helper_set {
	size_t count;
	/* Oldest first. */
	struct helper_file file[1 + KEPT_RENEWALS];
	/* The place also has renewals in a later format, which must not be overwritten. */
	bool has_later_format;
};

bool helper_same(const struct helper_file *one, const struct helper_file *other);

void helper_set_copy(struct helper_set *to, const struct helper_set *from);

/* The index of @helper, or -1. @helper may be NULL. */
int helper_set_find(const struct helper_set *set, const struct helper_file *helper);

/*
 * Drops the oldest renewal, unless it is the only one or is no older than
 * @in_use, which may be NULL. Returns whether it did.
 */
bool helper_set_drop(struct helper_set *set, const struct helper_file *in_use);

/* Returns false, and changes nothing, if @renewal is there or has no room. */
bool helper_set_add(struct helper_set *set, const struct helper_file *in_use,
		    const struct helper_file *renewal);

#endif
