/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The renewals in a raw partition. Each is a record in the padding behind a copy
 * of the first file, where a reader that knows only that file does not look.
 */
#ifndef PUFKEY_DISK_RECORDS_H
#define PUFKEY_DISK_RECORDS_H

#include "helper_set.h"
#include "medium.h"

/* No record starts nearer than this to the start of a copy. */
#define RECORDS_OFFSET_BYTES ((size_t)32768)

/*
 * Adds the renewals of the one file in @set. An empty @set gets those of any
 * file. A record that is damaged or unreadable is left out.
 */
void records_read(const struct medium *medium, struct helper_set *set);

/* Writes each renewal of @set that is missing, over a record that @set does not need. */
int records_write(const struct medium *medium, const struct helper_set *set,
		  struct pufkey_error *error);

#endif
