/* SPDX-License-Identifier: GPL-2.0 */
/* An enrolled device: its helper file and model, and the root from a read. */
#ifndef PUFKEY_DEVICE_H
#define PUFKEY_DEVICE_H

#include <pufkey/reconstruct.h>

#include "lib/reads.h"

/* Starts out zeroed. Load the helper file, the model, or both in that order. */
struct pufkey_device {
	struct pufkey_hash *hash;
	struct pufkey_helper helper;
	const struct pufkey_model *model;	/* NULL until it is loaded */
	struct pufkey_model parsed_model;
	u8 *helper_file, *model_file;
};

/* Both return 0, or -1 with @error set. */
int pufkey_device_load_helper(struct pufkey_device *device, const char *path,
			      struct pufkey_error *error);
int pufkey_device_load_model(struct pufkey_device *device, const char *path,
			     struct pufkey_error *error);

void pufkey_device_free(struct pufkey_device *device);

/* pufkey_reconstruct(), on a dump of the window from its start. */
enum pufkey_status pufkey_recover(const struct pufkey_helper *helper,
				  const struct pufkey_model *model,
				  struct pufkey_hash *hash,
				  const struct pufkey_read *read,
				  struct pufkey_result *result);

#endif
