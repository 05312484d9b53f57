// SPDX-License-Identifier: GPL-2.0
#include <pufkey/bits.h>
#include <pufkey/model.h>

#include "check.h"

/* A coefficient named twice would give a forger two bits for one guess. */
static bool entries_valid(const struct pufkey_model *model)
{
	u8 seen[PUFKEY_MAX_OSCILLATORS / 8] = { 0 };
	const s32 whole = 1 << PUFKEY_MODEL_SHIFT;

	for (unsigned int i = 0; i < model->entries; i++) {
		const unsigned int index = le16_to_cpu(model->entry[i].index);
		const s32 mean = (s32)le32_to_cpu(model->entry[i].mean);

		if (!index || index >= model->oscillators ||
		    pufkey_bit(seen, index) || mean > whole || mean < -whole)
			return false;
		pufkey_bit_or(seen, index, 1);
	}
	return true;
}

enum pufkey_status pufkey_model_parse(struct pufkey_model *model,
				      struct pufkey_hash *hash, const u8 *file,
				      size_t bytes)
{
	const struct pufkey_model_header *header = (const void *)file;
	const size_t frame = sizeof(*header) + PUFKEY_CHECK_BYTES;
	enum pufkey_status status;

	memset(model, 0, sizeof(*model));
	if (bytes < frame || memcmp(file, PUFKEY_MODEL_MAGIC, 4) != 0 ||
	    header->version != PUFKEY_MODEL_VERSION || header->reserved)
		return PUFKEY_BAD_MODEL;

	model->oscillators = le16_to_cpu(header->oscillators);
	model->entries = le16_to_cpu(header->entries);
	model->chips = le16_to_cpu(header->chips);
	model->entry = (const void *)(header + 1);
	if (bytes != frame + model->entries * sizeof(*model->entry) ||
	    model->oscillators < PUFKEY_MIN_OSCILLATORS ||
	    model->oscillators > PUFKEY_MAX_OSCILLATORS ||
	    model->oscillators & (model->oscillators - 1) ||
	    !entries_valid(model))
		return PUFKEY_BAD_MODEL;

	status = pufkey_check_file(hash, file, bytes, model->digest);
	return status == PUFKEY_DAMAGED ? PUFKEY_BAD_MODEL : status;
}
