/* SPDX-License-Identifier: GPL-2.0 */
/* The parser of helper files. They are public, and not to be trusted. */
#ifndef PUFKEY_HELPER_H
#define PUFKEY_HELPER_H

#include <pufkey/code.h>
#include <pufkey/hash.h>
#include <pufkey/status.h>

/* Holds a code: keep it off the kernel's stack. */
struct pufkey_helper {
	unsigned int version;
	unsigned int profile;
	enum pufkey_front_end front_end;
	unsigned int pair_shift;
	unsigned int list_size;
	unsigned int noise_floor;
	unsigned int noise_limit;
	size_t offset_bytes;
	size_t window_bytes;
	struct pufkey_code code;

	const u8 *helper_bits;
	/*
	 * Marks the N pairs, or entries of the model, in use. Pairs need it,
	 * cells never have it, and counts without it use the first N entries.
	 */
	const u8 *mask;
	size_t mask_bytes;
	const u8 *model_id;	/* for counts only */
	const u8 *padded_root;	/* NULL unless the root was chosen */

	const u8 *file;
	size_t file_bytes;
	u8 digest[PUFKEY_DIGEST_BYTES];	/* SHA-256 of the file: the pin */
};

/*
 * The length that a header declares, for storage that pads the file, such as
 * an nvmem cell. It is @bytes where there is no header, or it declares more.
 */
size_t pufkey_helper_length(const u8 *file, size_t bytes);

/* @file must outlive @helper. */
enum pufkey_status pufkey_helper_parse(struct pufkey_helper *helper,
				       struct pufkey_hash *hash, const u8 *file,
				       size_t bytes);

#endif
