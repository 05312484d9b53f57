// SPDX-License-Identifier: GPL-2.0
#include <pufkey/derive.h>
#include <pufkey/write.h>

struct pufkey_helper_cells pufkey_shape_cells(const struct pufkey_shape *shape)
{
	return (struct pufkey_helper_cells){
		.offset_bytes = cpu_to_le32((u32)shape->offset_bytes),
		.puf_bits = cpu_to_le16((u16)shape->puf_bits),
		.secret_bytes = (u8)(shape->secret_bits / 8),
		.shift = (u8)shape->shift,
	};
}

/* Derives into @file at @at, from the secret and all that stands before. */
static int derive_at(const struct pufkey_helper *helper, struct pufkey_hash *hash,
		     const u8 *secret, enum pufkey_secret_use use, u8 *file, size_t at)
{
	u8 digest[PUFKEY_DIGEST_BYTES];

	return pufkey_sha256(hash, file, at, digest) ||
	       pufkey_derive_from_secret(hash, digest, secret, helper->code.steps / 8, use,
					 file + at);
}

size_t pufkey_helper_finish(const struct pufkey_helper *helper, struct pufkey_hash *hash,
			    const u8 *secret, const u8 *root, u8 *file, size_t used)
{
	const size_t body = used + (root ? PUFKEY_ROOT_BYTES : 0);
	const size_t covered = body + pufkey_helper_tag_bytes(helper);
	struct pufkey_helper_header *header = (void *)file;
	u8 digest[PUFKEY_DIGEST_BYTES];

	header->file_bytes = cpu_to_le16((u16)(covered + PUFKEY_CHECK_BYTES));
	if (root) {
		if (derive_at(helper, hash, secret, PUFKEY_SECRET_PAD, file, used))
			return 0;
		for (size_t i = 0; i < PUFKEY_ROOT_BYTES; i++)
			file[used + i] ^= root[i];
	}
	/* A tag of format 2 is cut short by the check bytes, which go over its end. */
	if (derive_at(helper, hash, secret, PUFKEY_SECRET_TAG, file, body) ||
	    pufkey_sha256(hash, file, covered, digest))
		return 0;
	memcpy(file + covered, digest, PUFKEY_CHECK_BYTES);
	return covered + PUFKEY_CHECK_BYTES;
}

size_t pufkey_helper_write2(const struct pufkey_helper *helper, struct pufkey_hash *hash,
			    const u8 *secret, const u8 *root, u8 *file)
{
	struct pufkey_helper_header2 *header = (void *)file;
	size_t used = sizeof(*header);

	*header = (struct pufkey_helper_header2){
		.version = PUFKEY_HELPER_VERSION2,
		.family = (u8)(helper->shape.family | (root ? PUFKEY_CHOSEN_ROOT : 0)),
		.cells = pufkey_shape_cells(&helper->shape),
		.noise_floor = (u8)helper->noise_floor,
		.noise_limit = (u8)helper->noise_limit,
	};
	memcpy(header->magic, PUFKEY_HELPER_MAGIC, sizeof(header->magic));
	memcpy(file + used, helper->helper_bits, helper->shape.helper_bytes);
	used += helper->shape.helper_bytes;
	if (helper->model_id) {
		memcpy(file + used, helper->model_id, PUFKEY_MODEL_ID_BYTES);
		used += PUFKEY_MODEL_ID_BYTES;
	}
	return pufkey_helper_finish(helper, hash, secret, root, file, used);
}
