// SPDX-License-Identifier: GPL-2.0
#include "core_support.h"

#include <pufkey/bits.h>
#include <pufkey/front_ro.h>
#include <pufkey/front_sram.h>
#include <pufkey/soft.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/codes/helper_write.h"
#include "lib/quantize/quantize.h"

u32 rig_random(u64 *seed)
{
	u64 z;

	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	z = *seed ^ (*seed >> 32);
	return (u32)((z * 0xd6e8feb86659fd93ULL) >> 32);
}

bool rig_chance(u64 *seed, double probability)
{
	return rig_random(seed) < probability * 4294967296.0;
}

void rig_fill(u64 *seed, u8 *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		bytes[i] = (u8)rig_random(seed);
}

void rig_code(struct pufkey_code *code, unsigned int memory, unsigned int steps)
{
	static const u16 generators[][3] = {
		[4] = { 025, 033, 037 },
		[5] = { 047, 053, 075 },
		[6] = { 0133, 0171, 0165 },
		[7] = { 0225, 0331, 0367 },
		[8] = { 0557, 0663, 0711 },
		[9] = { 01117, 01365, 01633 },
		[10] = { 02353, 02671, 03175 },
		[11] = { 04325, 05747, 06731 },
		[12] = { 010533, 010675, 017661 },
		[13] = { 021645, 035661, 037133 },
		[14] = { 042631, 047245, 073363 },
		[15] = { 0117115, 0126133, 0175571 },
	};

	*code = (struct pufkey_code){
		.steps = steps, .memory = memory, .outputs = 3, .width = 3
	};
	memcpy(code->generators, generators[memory], sizeof(generators[0]));
}

void rig_add_extra(struct pufkey_code *code, unsigned int count)
{
	struct pufkey_extra *extra = &code->extra[code->extras++];

	extra->state = (u16)(0x5b2d * code->extras & ((1U << code->memory) - 1));
	extra->output = 3 * code->extras & ((1U << code->width) - 1);
	pufkey_extra_spread(extra, code->steps, count);
}

void rig_transmit(const struct pufkey_code *code, u64 *seed, double noise,
		  u8 *secret, struct pufkey_soft *soft)
{
	u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS];

	memset(secret, 0, PUFKEY_MAX_SECRET_BYTES);
	for (unsigned int t = 0; t < code->steps; t++)
		pufkey_bit_or(secret, t, rig_random(seed) & 1);
	pufkey_code_join(code, secret, NULL, inputs);
	pufkey_code_encode(code, inputs, word);
	memset(soft, 0, code->steps * sizeof(*soft));
	for (unsigned int t = 0; t < code->steps; t++) {
		for (unsigned int i = 0; i < code->width; i++) {
			const bool one = ((word[t] >> i) & 1) != rig_chance(seed, noise);
			s8 *sum = &soft[t].output[i % code->outputs];

			*sum = (s8)(*sum + (one ? -1 : 1));
		}
	}
}

unsigned int rig_cost(const struct pufkey_code *code, const u8 *secret,
		      const struct pufkey_soft *soft)
{
	u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS];
	unsigned int cost = 0;

	pufkey_code_join(code, secret, NULL, inputs);
	pufkey_code_encode(code, inputs, word);
	for (unsigned int t = 0; t < code->steps; t++)
		for (unsigned int i = 0; i < code->outputs; i++)
			if ((soft[t].output[i] < 0) != ((word[t] >> i) & 1))
				cost += (unsigned int)abs(soft[t].output[i]);
	return cost;
}

void rig_mend_check(struct pufkey_hash *hash, u8 *file, size_t bytes)
{
	u8 digest[PUFKEY_DIGEST_BYTES];

	if (pufkey_sha256(hash, file, bytes - PUFKEY_CHECK_BYTES, digest))
		abort();
	memcpy(file + bytes - PUFKEY_CHECK_BYTES, digest, PUFKEY_CHECK_BYTES);
}

static void make_oscillators(struct rig_device *device)
{
	struct pufkey_model_header *header = (void *)device->model_file;
	struct pufkey_model_entry *entry = (void *)(header + 1);

	for (size_t i = 0; i < RIG_OSCILLATORS; i++) {
		const __le32 count =
			cpu_to_le32(200000000 + rig_random(&device->seed) % 4000000);

		memcpy(device->window + i * sizeof(count), &count, sizeof(count));
	}
	memcpy(header->magic, PUFKEY_MODEL_MAGIC, sizeof(header->magic));
	header->version = PUFKEY_MODEL_VERSION;
	header->oscillators = cpu_to_le16(RIG_OSCILLATORS);
	header->entries = cpu_to_le16(RIG_OSCILLATORS - 1);
	for (u16 i = 1; i < RIG_OSCILLATORS; i++, entry++) {
		entry->index = cpu_to_le16(RIG_OSCILLATORS - i);
		entry->mean = cpu_to_le32(rig_random(&device->seed) % 20000 - 10000);
	}
	device->model_bytes =
		(size_t)((u8 *)entry - device->model_file) + PUFKEY_CHECK_BYTES;
	rig_mend_check(device->hash, device->model_file, device->model_bytes);
	if (pufkey_model_parse(&device->model, device->hash, device->model_file,
			       device->model_bytes))
		abort();
	device->plan.model_id = device->model.digest;
}

void rig_choose_pairs(struct rig_device *device, bool differ)
{
	struct pufkey_helper *plan = &device->plan;
	size_t left = pufkey_code_puf_bits(&plan->code), pair = 0;

	memset(device->mask, 0, sizeof(device->mask));
	for (; left; pair++) {
		const size_t cell = pufkey_pair_cell(pair, plan->pair_shift);
		const size_t other = cell + ((size_t)1 << plan->pair_shift);

		if (other >= sizeof(device->window) * 8)
			abort();
		if ((pufkey_bit(device->window, cell) !=
		     pufkey_bit(device->window, other)) == differ) {
			pufkey_bit_or(device->mask, pair, 1);
			left--;
		}
	}
	plan->mask = device->mask;
	plan->mask_bytes = DIV_ROUND_UP(pair, 8);
	plan->window_bytes = ALIGN(plan->mask_bytes * 2, 64);
}

struct rig_device *rig_new(enum pufkey_front_end front_end, u64 seed)
{
	struct rig_device *device = pufkey_alloc(1, sizeof(*device));
	struct pufkey_helper *plan = &device->plan;

	device->seed = seed;
	device->hash = pufkey_hash_new();
	plan->front_end = front_end;
	plan->list_size = 1;
	plan->noise_floor = 24;
	plan->noise_limit = 44;
	plan->helper_bits = device->helper_bits;
	plan->window_bytes = RIG_WINDOW_BYTES;
	rig_code(&plan->code, 8, 128);
	rig_add_extra(&plan->code, 128);
	rig_add_extra(&plan->code, 42);
	rig_fill(&device->seed, device->window, sizeof(device->window));

	if (front_end == PUFKEY_FRONT_COUNTS) {
		make_oscillators(device);
	} else if (front_end == PUFKEY_FRONT_PAIRS) {
		plan->pair_shift = 3;
		rig_choose_pairs(device, true);
	} else {
		plan->window_bytes = 48;
	}
	return device;
}

void rig_free(struct rig_device *device)
{
	pufkey_hash_free(device->hash);
	pufkey_free(device);
}

void rig_write(struct rig_device *device, const u8 *root)
{
	device->file_bytes = pufkey_helper_write(&device->plan, device->hash,
						 device->secret, root, device->file);
}

void rig_enroll(struct rig_device *device, const u8 *root)
{
	const struct pufkey_code *code = &device->plan.code;
	struct pufkey_quantizer *quantizer =
		pufkey_quantizer_new(code, pufkey_backend_best());
	u32 word[PUFKEY_MAX_STEPS] = { 0 }, dither[PUFKEY_MAX_STEPS];
	u32 inputs[PUFKEY_MAX_STEPS];
	s64 coefficients[RIG_OSCILLATORS];
	s8 bits[PUFKEY_MAX_PUF_BITS];

	if (device->plan.front_end == PUFKEY_FRONT_COUNTS) {
		pufkey_ro_transform(device->window, RIG_OSCILLATORS, coefficients);
		pufkey_ro_bits(&device->plan, &device->model, coefficients, bits);
	} else {
		pufkey_sram_bits(&device->plan, device->window, bits);
	}
	for (unsigned int t = 0; t < code->steps; t++) {
		for (unsigned int i = 0; i < code->width; i++)
			word[t] |= (u32)(bits[i * code->steps + t] < 0) << i;
		dither[t] = rig_random(&device->seed);
	}
	pufkey_quantize(quantizer, word, dither, inputs);
	pufkey_quantizer_free(quantizer);
	pufkey_code_split(code, inputs, device->secret, device->helper_bits);
	rig_write(device, root);
}

void rig_read(struct rig_device *device, double noise, u8 read[RIG_WINDOW_BYTES])
{
	memcpy(read, device->window, sizeof(device->window));
	for (size_t i = 0; i < device->plan.window_bytes * 8; i++)
		read[i / 8] ^= (u8)(rig_chance(&device->seed, noise) << (i % 8));
}

enum pufkey_status rig_boot(const struct rig_device *device, const u8 *read,
			    struct pufkey_result *result)
{
	u8 *file = pufkey_alloc(device->file_bytes, 1);
	struct pufkey_helper helper;
	enum pufkey_status status;

	memcpy(file, device->file, device->file_bytes);
	memset(result, 0, sizeof(*result));
	status = pufkey_helper_parse(&helper, device->hash, file, device->file_bytes);
	if (!status && helper.window_bytes > sizeof(device->window))
		status = PUFKEY_SHORT_READ;
	if (!status) {
		void *scratch = pufkey_alloc(pufkey_reconstruct_bytes(&helper), 1);

		status = pufkey_reconstruct(&helper,
					    device->model_bytes ? &device->model : NULL,
					    device->hash, read, scratch, result);
		pufkey_free(scratch);
	}
	pufkey_free(file);
	return status;
}

void rig_decode(const struct pufkey_helper *plan, const u8 *helper_bits,
		const u8 *window, u8 *secret)
{
	const struct pufkey_code *code = &plan->code;
	void *scratch = pufkey_alloc(pufkey_wava_bytes(code, 1), 1);
	u32 inputs[PUFKEY_MAX_STEPS], offset[PUFKEY_MAX_STEPS];
	struct pufkey_soft soft[PUFKEY_MAX_STEPS];
	s8 bits[PUFKEY_MAX_PUF_BITS];

	pufkey_sram_bits(plan, window, bits);
	pufkey_code_join(code, NULL, helper_bits, inputs);
	pufkey_code_encode(code, inputs, offset);
	pufkey_soft_combine(code, bits, offset, soft);
	pufkey_wava_decode(pufkey_wava_init(scratch, code, 1, pufkey_backend_best()),
			   soft, secret);
	pufkey_free(scratch);
}
