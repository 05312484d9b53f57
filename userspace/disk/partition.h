/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A raw partition or UBI volume has a copy of the first helper file in each half,
 * padded with zeros. Its renewals lie in that padding; see records.h.
 */
#ifndef PUFKEY_DISK_PARTITION_H
#define PUFKEY_DISK_PARTITION_H

#include "helper_set.h"
#include "medium.h"

/* Fails, naming @label, unless @helper is an undamaged helper file. */
int helper_check(const struct helper_file *helper, const char *label, struct pufkey_error *error);

/* Fills @helper from the start of @padded, and checks it. */
int helper_unpad(struct helper_file *helper, const u8 *padded, size_t bytes, const char *label,
		 struct pufkey_error *error);

/* One copy of the first file, with its renewals. */
int partition_read(const struct medium *medium, size_t copy, struct helper_set *set,
		   struct pufkey_error *error);

/* Whether both copies are @helper. */
bool partition_is_whole(const char *path, const struct helper_file *helper);

/*
 * Without @replace, the partition must be blank or hold that same first file, if
 * only as a renewal. Renewals that it has of that file stay, in place of those in @set.
 */
int partition_store(const char *path, const struct helper_set *set, bool replace,
		    struct pufkey_error *error);

/* Adds the renewals of @set that a partition with its first file lacks. */
int partition_store_renewals(const char *path, const struct helper_set *set,
			     struct pufkey_error *error);

#endif
