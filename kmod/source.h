/* SPDX-License-Identifier: GPL-2.0 */
/* Where the reads come from. */
#ifndef PUFKEY_KMOD_SOURCE_H
#define PUFKEY_KMOD_SOURCE_H

#include <pufkey/source.h>

#include "config.h"

struct pufkey_source {
	const struct pufkey_source_ops *ops;
	void *context;
	size_t bytes;
	/* As ops->read(). Only a window has it. */
	int (*write)(void *context, size_t offset, const void *buffer, size_t bytes);
};

/* These bind @source for as long as @dev is bound. */
int pufkey_source_open(struct pufkey_source *source, struct device *dev,
		       const struct pufkey_config *config, struct pufkey_fault *fault);
int pufkey_window_open(struct pufkey_source *source, struct device *dev,
		       const struct pufkey_config *config, struct pufkey_fault *fault);
int pufkey_nvmem_open(struct pufkey_source *source, struct device *dev, struct pufkey_fault *fault);
int pufkey_vendor_open(struct pufkey_source *source, struct device *dev,
		       const char *name);

/* Any range within the source, aligned or not. */
int pufkey_source_read(const struct pufkey_source *source, size_t offset,
		       u8 *buffer, size_t bytes);

/* Writes the inverse of @buffer to such a range, by rising address. */
int pufkey_source_write_inverse(const struct pufkey_source *source, size_t offset,
				const u8 *buffer, size_t bytes);

int pufkey_source_wipe(const struct pufkey_source *source);

/* Makes @copy a source that gives one read of @source, until it is dropped. */
int pufkey_source_copy(struct pufkey_source *copy, const struct pufkey_source *source);
void pufkey_source_drop_copy(struct pufkey_source *copy);

#endif
