// SPDX-License-Identifier: GPL-2.0
/* Helper format 2, on windows that are built here from the manual's words. */
#include <pufkey/bits.h>
#include <pufkey/policy.h>
#include <pufkey/soft.h>

#include "core_test.h"
#include "lib/base/memory.h"
#include "lib/codes/helper_write.h"

static const struct pufkey_shape one_layer = { PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 16, 60 };
static const struct pufkey_shape two_layers = { PUFKEY_FAMILY_PAIRS, 0, 0, 136, 136 * 40, 101 };

/* Each pair of the word differs the right way with odds @share, and is else equal. */
static void write_pairs(struct rig_device *device, double share)
{
	const struct pufkey_code *code = &device->plan.code;
	const unsigned int k = code->steps, g = code->width / 4, d = 1U << device->plan.pair_shift;
	u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS];

	memset(device->window, 0, sizeof(device->window));
	for (unsigned int p = 0; p < device->plan.shape.puf_bits; p++) {
		const unsigned int row = p / g / k, i = p / g % k, cell = 2 * d * (p / d) + p % d;
		u32 first, second;

		if (!(p % (4 * g * k))) {
			pufkey_layer_join(code, row / 4, device->secret, device->helper_bits, inputs);
			pufkey_code_encode(code, inputs, word);
		}
		first = word[8 * i % k + 8 * i / k] >> (4 * (p % g) + row % 4) & 1;
		second = !first;
		if (!rig_chance(&device->seed, share)) {
			first = rig_random(&device->seed) & 1;
			second = first;
		}
		pufkey_bit_or(device->window, cell, first);
		pufkey_bit_or(device->window, cell + d, second);
	}
}

static struct rig_device *enrolled(const struct pufkey_shape *shape, const u8 *root)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_CELLS, 7);

	assert_true(pufkey_helper_set_shape(&device->plan, shape));
	rig_fill(&device->seed, device->secret, sizeof(device->secret));
	rig_fill(&device->seed, device->helper_bits, shape->helper_bytes);
	write_pairs(device, 0.5);
	rig_write(device, root);
	return device;
}

TEST(the_manuals_layout_gives_the_root)
{
	static const u8 root[PUFKEY_ROOT_BYTES] = { 1, 2, 3 };
	const struct pufkey_shape *shapes[] = { &one_layer, &two_layers };

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++) {
		struct rig_device *device = enrolled(shapes[i], root);
		struct pufkey_result result;
		u8 read[RIG_WINDOW_BYTES];

		assert_int_equal(device->file_bytes, 34 + 32 + shapes[i]->helper_bytes);
		rig_read(device, 0.1, read);
		assert_int_equal(rig_boot(device, read, &result), PUFKEY_OK);
		assert_memory_equal(result.root, root, sizeof(root));
		/* Half the pairs are erased, and the rest keep 0.8 of their correlation. */
		assert_in_range(result.noise, 0.27 * PUFKEY_NOISE_SCALE, 0.33 * PUFKEY_NOISE_SCALE);
		rig_read(device, 0.5, read);
		assert_int_equal(rig_boot(device, read, &result), PUFKEY_MISMATCH);
		rig_free(device);
	}
}

TEST(the_distance_check_takes_139_values_that_all_agree)
{
	struct rig_device *device = enrolled(&one_layer, NULL);
	const struct pufkey_code *code = &device->plan.code;
	struct pufkey_soft soft[PUFKEY_MAX_STEPS] = {};
	u32 word[PUFKEY_MAX_STEPS] = {};

	for (unsigned int i = 0; i < PUFKEY_BLIND_FACTOR; i++) {
		assert_false(pufkey_soft_close(code, soft, word));
		soft[i / 4].output[i % 4] = PUFKEY_SOFT_MAX;
	}
	assert_true(pufkey_soft_close(code, soft, word));
	memset(word, 0xff, sizeof(word));
	assert_false(pufkey_soft_close(code, soft, word));
	rig_free(device);
}

TEST(no_change_to_the_header_or_the_tag_gives_a_key)
{
	struct rig_device *device = enrolled(&one_layer, NULL);
	const size_t header = sizeof(struct pufkey_helper_header2), bytes = device->file_bytes;
	struct pufkey_result result;

	for (size_t byte = 0; byte < bytes - PUFKEY_CHECK_BYTES; byte++) {
		const u8 bit = (u8)(1 << byte % 8);

		if (byte > header && byte < bytes - sizeof(struct pufkey_helper_trailer2) - 1)
			continue;
		device->file[byte] ^= bit;
		rig_mend_check(device->hash, device->file, bytes);
		assert_int_not_equal(rig_boot(device, device->window, &result), PUFKEY_OK);
		device->file[byte] ^= bit;
	}
	rig_mend_check(device->hash, device->file, bytes);
	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_OK);
	device->file[offsetof(struct pufkey_helper_header2, family)] = 4;
	rig_mend_check(device->hash, device->file, bytes);
	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_TOO_NEW);
	rig_free(device);
}

TEST(shapes_outside_the_format_are_refused)
{
	static const struct {
		struct pufkey_shape shape;
		bool valid;
	} cases[] = {
		{ { PUFKEY_FAMILY_PAIRS, 1U << 30, 6, 128, 128 * 32, 192 }, true },
		{ { PUFKEY_FAMILY_PAIRS, (1U << 30) + 1, 6, 128, 128 * 32, 192 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 7, 128, 128 * 32, 192 }, false },
		{ { PUFKEY_FAMILY_FAR_PAIRS, 0, 6, 128, 128 * 32, 192 }, false },
		{ { PUFKEY_FAMILY_FAR_PAIRS, 0, 7, 128, 128 * 32, 192 }, true },
		{ { PUFKEY_FAMILY_FAR_PAIRS, 0, 10, 136, 136 * 28, 192 }, true },
		{ { PUFKEY_FAMILY_FAR_PAIRS, 0, 11, 128, 128 * 32, 192 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 32, 193 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 120, 120 * 32, 60 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 0, 0, 60 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 520, 520 * 16, 60 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 12, 60 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 18, 60 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 32 - 1, 60 }, false },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 128, 672 }, true },
		{ { PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 160, 60 }, false },
		{ { PUFKEY_FAMILY_COUNTS, 0, 9, 128, 384, 32 }, true },
		{ { PUFKEY_FAMILY_COUNTS, 0, 9, 128, 384, 33 }, false },
		{ { PUFKEY_FAMILY_COUNTS, 0, 9, 128, 384, 15 }, false },
		{ { PUFKEY_FAMILY_COUNTS, 0, 9, 128, 385, 20 }, false },
		{ { PUFKEY_FAMILY_COUNTS, 0, 9, 128, 256, 14 }, false },
		{ { PUFKEY_FAMILY_COUNTS, 0, 8, 128, 300, 14 }, false },
		{ { PUFKEY_FAMILY_COUNTS, 0, 12, 128, 300, 14 }, false },
		{ { 0, 0, 3, 128, 128 * 32, 60 }, false },
	};
	struct pufkey_helper *helper = pufkey_alloc(1, sizeof(*helper));

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (pufkey_helper_set_shape(helper, &cases[i].shape) != cases[i].valid)
			fail_msg("case %zu", i);
	pufkey_free(helper);
}

TEST(a_policy_admits_its_own_shape_alone)
{
	struct pufkey_policy_file file = {
		.magic = { 'P', 'U', 'F', 'P' },
		.version = PUFKEY_POLICY_VERSION,
		.family = PUFKEY_FAMILY_PAIRS,
		.helper_bytes = cpu_to_le16(one_layer.helper_bytes),
		.cells = pufkey_shape_cells(&one_layer),
	};
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 1);
	const size_t from = offsetof(struct pufkey_policy_file, version);
	struct pufkey_policy policy;
	u8 *bytes = (u8 *)&file;

	rig_mend_check(device->hash, bytes, sizeof(file));
	assert_int_equal(pufkey_policy_parse(&policy, device->hash, bytes, sizeof(file)), PUFKEY_OK);
	assert_false(pufkey_policy_admits(&policy, &device->plan, NULL));
	assert_true(pufkey_helper_set_shape(&device->plan, &one_layer));
	assert_true(pufkey_policy_admits(&policy, &device->plan, NULL));

	for (size_t i = 0; i < sizeof(file); i++)
		assert_int_equal(pufkey_policy_parse(&policy, device->hash, bytes, i), PUFKEY_BAD_POLICY);
	for (size_t bit = 8 * from; bit < 8 * offsetof(struct pufkey_policy_file, noise); bit++) {
		bytes[bit / 8] ^= (u8)(1 << bit % 8);
		assert_int_equal(pufkey_policy_parse(&policy, device->hash, bytes, sizeof(file)),
				 PUFKEY_BAD_POLICY);
		rig_mend_check(device->hash, bytes, sizeof(file));
		assert_true(pufkey_policy_parse(&policy, device->hash, bytes, sizeof(file)) ||
			    !pufkey_policy_admits(&policy, &device->plan, NULL));
		bytes[bit / 8] ^= (u8)(1 << bit % 8);
		rig_mend_check(device->hash, bytes, sizeof(file));
	}
	rig_free(device);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_manuals_layout_gives_the_root),
		cmocka_unit_test(the_distance_check_takes_139_values_that_all_agree),
		cmocka_unit_test(no_change_to_the_header_or_the_tag_gives_a_key),
		cmocka_unit_test(shapes_outside_the_format_are_refused),
		cmocka_unit_test(a_policy_admits_its_own_shape_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
