// SPDX-License-Identifier: GPL-2.0
#include "helper_write.h"

#include <pufkey/bits.h>

/* It counts on past the end of the file, so that one check will do. */
struct writer {
	u8 *file;
	size_t used;
};

static void put(struct writer *writer, const void *data, size_t bytes)
{
	if (bytes && bytes <= PUFKEY_HELPER_MAX_BYTES &&
	    writer->used <= PUFKEY_HELPER_MAX_BYTES - bytes)
		memcpy(writer->file + writer->used, data, bytes);
	writer->used += bytes;
}

static void put_header(struct writer *writer, const struct pufkey_helper *helper)
{
	const struct pufkey_code *code = &helper->code;
	struct pufkey_helper_header header = {
		.version = PUFKEY_HELPER_VERSION,
		.profile = (u8)helper->profile,
		.offset_bytes = cpu_to_le32((u32)helper->offset_bytes),
		.window_bytes = cpu_to_le16((u16)helper->window_bytes),
		.front_end = (u8)helper->front_end,
		.pair_shift = (u8)helper->pair_shift,
		.secret_bits = cpu_to_le16((u16)code->steps),
		.memory = (u8)code->memory,
		.width = (u8)code->width,
		.extras = (u8)code->extras,
		.list_size = (u8)helper->list_size,
		.noise_floor = (u8)helper->noise_floor,
		.noise_limit = (u8)helper->noise_limit,
	};

	memcpy(header.magic, PUFKEY_HELPER_MAGIC, sizeof(header.magic));
	for (unsigned int i = 0; i < code->outputs; i++)
		header.generators[i] = cpu_to_le16(code->generators[i]);
	put(writer, &header, sizeof(header));
}

static void put_extra(struct writer *writer, const struct pufkey_extra *extra,
		      unsigned int steps)
{
	struct pufkey_helper_extra raw = {
		.output = cpu_to_le32(extra->output),
		.state = cpu_to_le16(extra->state),
	};
	struct pufkey_extra even;
	unsigned int count = 0;

	for (unsigned int t = 0; t < steps; t++)
		count += pufkey_bit(extra->schedule, t);
	pufkey_extra_spread(&even, steps, count);
	if (!memcmp(even.schedule, extra->schedule, steps / 8))
		raw.count = cpu_to_le16((u16)count);
	put(writer, &raw, sizeof(raw));
	if (!raw.count)
		put(writer, extra->schedule, steps / 8);
}

/* With no @payload, there is no section. */
static void put_section(struct writer *writer, enum pufkey_section_type type,
			const u8 *payload, size_t bytes)
{
	const struct pufkey_helper_section section = {
		.type = (u8)type,
		.bytes = cpu_to_le16((u16)bytes),
	};

	if (!payload)
		return;
	put(writer, &section, sizeof(section));
	put(writer, payload, bytes);
}

static void put_helper_bits(struct writer *writer, const struct pufkey_helper *helper)
{
	put(writer, helper->helper_bits, DIV_ROUND_UP(pufkey_code_helper_bits(&helper->code), 8));
}

/* @root is NULL, or holds the place of a chosen root. */
static void put_body(struct writer *writer, const struct pufkey_helper *helper, const u8 *root)
{
	const struct pufkey_code *code = &helper->code;

	put_header(writer, helper);
	for (unsigned int e = 0; e < code->extras; e++)
		put_extra(writer, &code->extra[e], code->steps);
	put_helper_bits(writer, helper);
	put_section(writer, PUFKEY_SECTION_MASK, helper->mask, helper->mask_bytes);
	put_section(writer, PUFKEY_SECTION_MODEL, helper->model_id, PUFKEY_MODEL_ID_BYTES);
	put_section(writer, PUFKEY_SECTION_ROOT, root, PUFKEY_ROOT_BYTES);
}

size_t pufkey_helper_write(const struct pufkey_helper *helper,
			   struct pufkey_hash *hash, const u8 *secret,
			   const u8 *root, u8 file[PUFKEY_HELPER_MAX_BYTES])
{
	static const u8 blank[PUFKEY_ROOT_BYTES];
	struct writer writer = { file, 0 };

	if (helper->shape.family)
		return pufkey_helper_write2(helper, hash, secret, root, file);
	put_body(&writer, helper, root ? blank : NULL);
	if (writer.used + sizeof(struct pufkey_helper_trailer) > PUFKEY_HELPER_MAX_BYTES)
		return 0;
	return pufkey_helper_finish(helper, hash, secret, root, file,
				    writer.used - (root ? PUFKEY_ROOT_BYTES : 0));
}
