/* SPDX-License-Identifier: GPL-2.0 */
/* The noise margins of a device's first and latest boots with one helper file. */
#ifndef PUFKEY_MARGINS_H
#define PUFKEY_MARGINS_H

#include "lib/base/error.h"

#define PUFKEY_MARGINS_DIR	"/var/lib/pufkey"
#define PUFKEY_MARGINS_PATH	PUFKEY_MARGINS_DIR "/margins.json"
/* At each end. Their median passes over a cold morning or two. */
#define PUFKEY_MARGINS_BOOTS	5

struct pufkey_margins {
	char digest[65];	/* of the helper file, in hex */
	char boot_id[37];	/* of the latest boot */
	unsigned int percent[2 * PUFKEY_MARGINS_BOOTS];		/* oldest first */
	size_t count;
};

/*
 * The history of the helper file with @digest: empty if @path does not exist, or
 * follows another helper file. Returns 0, or -1 with @error set.
 */
int pufkey_margins_read(struct pufkey_margins *margins, const char *path,
			const char *digest, struct pufkey_error *error);

/* Returns whether that changed the history. */
bool pufkey_margins_add(struct pufkey_margins *margins, const char *boot_id,
			unsigned int percent);

int pufkey_margins_write(const struct pufkey_margins *margins, const char *path,
			 struct pufkey_error *error);

/* The medians of the first and the latest boots; false if there are too few. */
bool pufkey_margins_medians(const struct pufkey_margins *margins,
			    unsigned int *first, unsigned int *latest);

#endif
