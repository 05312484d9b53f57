/* SPDX-License-Identifier: GPL-2.0 */
/* The parser of ring-oscillator fleet models. */
#ifndef PUFKEY_MODEL_H
#define PUFKEY_MODEL_H

#include <pufkey/hash.h>
#include <pufkey/status.h>
#include <uapi/pufkey_model.h>

struct pufkey_model {
	unsigned int oscillators;
	unsigned int entries;
	unsigned int chips;
	const struct pufkey_model_entry *entry;
	u8 digest[PUFKEY_DIGEST_BYTES];		/* SHA-256 of the file */
};

/* @file must outlive @model. */
enum pufkey_status pufkey_model_parse(struct pufkey_model *model,
				      struct pufkey_hash *hash, const u8 *file,
				      size_t bytes);

#endif
