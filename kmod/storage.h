/* SPDX-License-Identifier: GPL-2.0 */
/* The public files: where they are kept, and whether they may be used. */
#ifndef PUFKEY_STORAGE_H
#define PUFKEY_STORAGE_H

#include <pufkey/policy.h>

#include "config.h"

struct device;

struct pufkey_file {
	const u8 *data;
	size_t bytes;
};

struct pufkey_storage {
	struct pufkey_file helper_file;
	struct pufkey_file model_file;	/* no data, unless for counts */
	struct pufkey_file renewed_file;	/* no data, unless one is on offer */
	struct pufkey_helper helper;
	struct pufkey_model model;
	struct pufkey_policy policy;	/* all zeros if there is none */
};

/* This comes first, whether or not there is a policy. */
int pufkey_storage_load_policy(struct pufkey_storage *storage, struct device *dev,
			       const struct pufkey_config *config, struct pufkey_hash *hash,
			       struct pufkey_fault *fault);

/*
 * Zeroed @storage needs freeing even if this fails, and is zeroed by that.
 * @given, unless NULL, takes the configured helper file's place.
 */
int pufkey_storage_load(struct pufkey_storage *storage, struct device *dev,
			const struct pufkey_config *config,
			const struct pufkey_file *given, struct pufkey_hash *hash,
			struct pufkey_fault *fault);
void pufkey_storage_free(struct pufkey_storage *storage);

#endif
