/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The device's one identity: finding its helper file, and keeping that in the
 * helper partition. Each volume's token has a further copy.
 *
 * A helper file that gives no key may be ours, after a bad read. So the module
 * enrolls only if the helper partition is marked as blank and no volume has a token.
 */
#ifndef PUFKEY_DISK_DEVICE_H
#define PUFKEY_DISK_DEVICE_H

#include <libcryptsetup.h>

#include "helper_set.h"
#include "locate.h"

enum home_state {
	HOME_ABSENT,
	HOME_BLANK,
	HOME_UNREADABLE,
	HOME_DAMAGED,	/* with neither the mark nor a helper file */
	HOME_HOLDS,	/* a helper file, which need not give the keys */
};

/* The helper partition. */
struct home {
	char path[PATH_MAX];
	enum home_state state;
	bool by_default;		/* it was found by its usual name */
	bool gave_keys;
	struct pufkey_error trouble;	/* if it is absent, unreadable or damaged */
};

/* Take it from pufkey_alloc(). */
struct device {
	struct home home;
	struct helper_file at_home;	/* the first file there */
	struct helper_set set;		/* has the file in use; empty until that is found */
	struct helper_set tried;
	bool has_token;			/* whether any volume has one */
	u8 key[DISK_KEY_BYTES];
};

/* Looks for the helper partition @name, or without one for the usual one beside @volume. */
void home_find(struct home *home, const char *name, const struct located *volume);

/* Whether the partition has any helper file. */
bool home_has_file(const struct home *home);

/* Offers the module the files of the helper partition, and then those of @volume, if given. */
int device_start(struct device *device, struct crypt_device *volume, struct pufkey_error *error);

/* A census_visitor that does the same for a further volume. True once the file is found. */
bool device_try(struct crypt_device *volume, void *device);

/* Offers every other file, if need be. Returns whether the device has never enrolled. */
bool device_search(struct device *device);

int device_enroll(struct device *device, struct pufkey_error *error);

/* Fills in @key and @set, or says why the module has no keys. */
int device_finish(struct device *device, struct pufkey_error *error);

/* Succeeds once the helper partition has two copies of the first file, and the one in use. */
int device_keep(struct device *device, struct pufkey_error *error);

#endif
