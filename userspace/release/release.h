/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of one release of a product, as far as its devices' keys depend on them. */
#ifndef PUFKEY_RELEASE_H
#define PUFKEY_RELEASE_H

#include <pufkey/key_spec.h>
#include <pufkey/policy.h>

#include "lib/base/error.h"

#define RELEASE_MAX_KEYS	256
#define RELEASE_MAX_VOLUMES	64
#define RELEASE_TEXT_BYTES	256

/* Each is "" if it is not set. A number is in hex, a flag is "1", and a digest is in lower case. */
enum setting {
	SETTING_PHYS,
	SETTING_SIZE,
	SETTING_SOURCE,
	SETTING_SALT,
	SETTING_POLICY_DIGEST,
	SETTING_DIGEST,
	SETTING_MODEL_DIGEST,
	SETTING_WIPE,
	SETTING_INVERT,
	SETTING_HOLD_ROOT,
	SETTING_COUNT,
};

struct release_volume {
	char name[RELEASE_TEXT_BYTES], partition[RELEASE_TEXT_BYTES];
};

/* Starts out zeroed. */
struct release {
	const char *directory;
	char setting[SETTING_COUNT][RELEASE_TEXT_BYTES];
	struct pufkey_policy policy;
	bool has_policy;	/* its contents, and not only its digest */
	struct pufkey_key_spec key[RELEASE_MAX_KEYS];
	size_t key_count;
	struct release_volume volume[RELEASE_MAX_VOLUMES];
	size_t volume_count;
};

/* Functions that take an @error return 0, or -1 after setting it. */
int release_load(struct release *release, const char *directory, struct pufkey_error *error);

/* Also returns the tree's own kernel command line, to be freed, or NULL. */
int release_load_tree(struct release *release, const char *path, char **bootargs,
		      struct pufkey_error *error);

/* As the module's parameter @name would. One that cannot change a key is ignored. */
int release_set(struct release *release, const char *name, const char *value,
		struct pufkey_error *error);
int release_add_key(struct release *release, const char *text, size_t length,
		    struct pufkey_error *error);
int release_set_policy(struct release *release, const u8 *file, size_t bytes,
		       struct pufkey_error *error);

/* Prints each difference and what it does to a device. Returns how many must not be. */
unsigned int release_compare(const struct release *old, const struct release *new);

#endif
