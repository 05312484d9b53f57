// SPDX-License-Identifier: GPL-2.0
/* Self-enrollment, confirmation and renewal, on chips whose cells all flip alike. */
#include <pufkey/bits.h>
#include <pufkey/confirm.h>
#include <pufkey/front_sram.h>
#include <pufkey/soft.h>

#include "../support/core_self.h"
#include "core_test.h"
#include "lib/base/memory.h"
#include "lib/codes/helper_write.h"

#define BYTES	4096
#define NOISE	2500

static const struct pufkey_shape usual = { PUFKEY_FAMILY_PAIRS, 64, 3, 208, 208 * 64, 520 };
static const u8 chosen[PUFKEY_ROOT_BYTES] = { 1, 2, 3 };

struct chip {
	struct self_device *device;
	struct pufkey_result enrolled;
	u8 cells[BYTES], read[BYTES];
	u64 seed;
};

static struct chip *chip_new(const struct pufkey_shape *shape, u64 seed)
{
	struct chip *chip = pufkey_alloc(1, sizeof(*chip));

	chip->seed = seed;
	chip->device = self_new_for(shape, NOISE);
	assert_non_null(chip->device);
	rig_fill(&chip->seed, chip->cells, BYTES);
	assert_int_equal(self_enroll(chip->device, chip->cells, NULL, &chip->enrolled), PUFKEY_OK);
	return chip;
}

static void chip_free(struct chip *chip)
{
	self_free(chip->device);
	pufkey_free(chip);
}

static void power_up(struct chip *chip, double noise)
{
	memcpy(chip->read, chip->cells, BYTES);
	for (size_t i = 0; i < sizeof(chip->read) * 8; i++)
		chip->read[i / 8] ^= (u8)(rig_chance(&chip->seed, noise) << i % 8);
}

/* The chip's latest read must give its root. */
static struct pufkey_result boot(struct chip *chip)
{
	struct pufkey_result result;

	assert_int_equal(self_boot(chip->device, chip->read, &result), PUFKEY_OK);
	assert_memory_equal(result.root, chip->enrolled.root, PUFKEY_ROOT_BYTES);
	assert_true(result.confirmed || !result.renewal_due);
	return result;
}

static bool is_zero(const void *data, size_t bytes)
{
	const u8 *byte = data;

	return !*byte && !memcmp(byte, byte + 1, bytes - 1);
}

TEST(every_kind_of_shape_enrolls_and_is_confirmed)
{
	static const struct pufkey_shape shapes[] = {
		{ PUFKEY_FAMILY_PAIRS, 0, 0, 136, 136 * 32, 85 },	/* the fewest marks */
		{ PUFKEY_FAMILY_PAIRS, 8, 6, 280, 280 * 16, 200 },
		{ PUFKEY_FAMILY_PAIRS, 0, 5, 184, 184 * 40, 333 },
		{ PUFKEY_FAMILY_PAIRS, 0, 2, 136, 136 * 84, 400 },
		{ PUFKEY_FAMILY_PAIRS, 0, 4, 128, 128 * 128, 672 },	/* every input */
		{ PUFKEY_FAMILY_PAIRS, 0, 1, 512, 512 * 32, 500 },
		{ PUFKEY_FAMILY_FAR_PAIRS, 0, 7, 184, 184 * 40, 333 },
		{ PUFKEY_FAMILY_FAR_PAIRS, 0, 10, 216, 216 * 64, 520 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++) {
		struct chip *chip = chip_new(&shapes[i], i);
		const struct self_device *device = chip->device;

		assert_true(pufkey_policy_admits(&device->policy, &device->enrollment.helper, NULL));
		assert_true(is_zero(device->scratch, device->enrollment.scratch_bytes));
		assert_int_equal(chip->enrolled.noise, device->enrollment.helper.noise_floor);
		assert_int_equal(chip->enrolled.margin_percent, 100);
		assert_false(chip->enrolled.confirmed);
		power_up(chip, 0.03);
		assert_true(boot(chip).confirmed);
		chip_free(chip);
	}
}

/* What the quantizer expects of its word is what the encoder and the front end make of it. */
TEST(each_step_is_the_best_that_its_last_layer_allows)
{
	static struct pufkey_soft layers[2 * PUFKEY_MAX_STEPS], soft[PUFKEY_MAX_STEPS];
	static u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS];
	static struct pufkey_helper helper;
	static struct pufkey_stepwise out;
	static u8 cells[BYTES], secret[26], w[520];
	static s8 bits[208 * 64];
	const struct pufkey_code *code = &helper.code;
	const struct pufkey_marks marks = {};
	u64 seed = 1;

	assert_true(pufkey_helper_set_shape(&helper, &usual));
	rig_fill(&seed, cells, BYTES);
	rig_fill(&seed, secret, sizeof(secret));
	pufkey_sram_bits(&helper, cells, bits);
	pufkey_stepwise_quantize(code, bits, secret, &marks, &out, w);
	pufkey_soft_gather(code, bits, secret, w, inputs, word, layers, soft);

	/* The gathering has left the last layer's word. */
	for (size_t t = 0; t < code->steps; t += 23) {
		int least = INT32_MAX, found = 0;

		for (u32 change = 0; change < 1U << (code->extras - code->shared); change++) {
			int lack[PUFKEY_MAX_OUTPUTS], cost = 0;
			u32 other = word[t];

			for (unsigned int e = code->shared; e < code->extras; e++)
				if (change >> (e - code->shared) & pufkey_bit(code->extra[e].schedule, t))
					other ^= code->extra[e].output;
			for (size_t i = 0; i < PUFKEY_MAX_OUTPUTS; i++) {
				lack[i] = 16 - layers[t].output[i];
				for (size_t j = i; j < 32; j += PUFKEY_MAX_OUTPUTS)
					lack[i] -= bits[(32 + j) * code->steps + t] * (other >> j & 1 ? -1 : 1);
				if (!change)
					assert_int_equal(16 - lack[i], out.agreement[t][i]);
				cost += lack[i] * lack[i];
			}
			found = change ? found : cost;
			least = cost < least ? cost : least;
		}
		assert_int_equal(found, least);
	}
}

/* A pair's place among the code's N bits. */
static size_t place_of(const struct pufkey_code *code, unsigned int pair)
{
	const unsigned int repeats = code->width / code->outputs;

	return pufkey_symbol_place(code, pair / repeats) +
	       (size_t)(pair % repeats) * code->outputs * code->steps;
}

/* Swaps the cells of every pair at which the word of @secret has a 1. */
static void flip(const struct pufkey_helper *helper, const u8 *secret, u8 *cells)
{
	static u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS];
	const struct pufkey_code *code = &helper->code;

	pufkey_code_join(code, secret, NULL, inputs);
	pufkey_code_encode(code, inputs, word);
	for (unsigned int pair = 0; pair < helper->shape.puf_bits; pair++) {
		const size_t row = place_of(code, pair) / code->steps, t = place_of(code, pair) % code->steps;
		const size_t a = pufkey_pair_cell(pair, helper->shape.shift);
		const size_t b = a + ((size_t)1 << helper->shape.shift);
		const u32 swap = (pufkey_bit(cells, a) ^ pufkey_bit(cells, b)) & word[t] >> row % code->width;

		cells[a / 8] ^= (u8)(swap << a % 8);
		cells[b / 8] ^= (u8)(swap << b % 8);
	}
}

static void quantize(const struct pufkey_helper *helper, const u8 *cells, const u8 *secret, u8 *w)
{
	static s8 bits[4 * BYTES];
	static struct pufkey_stepwise out;
	struct pufkey_marks marks;

	pufkey_sram_bits(helper, cells, bits);
	pufkey_marks_of(&marks, helper, cells);
	pufkey_stepwise_quantize(&helper->code, bits, secret, &marks, &out, w);
}

/* The step on which the argument for uniformity rests, with codes of the real size. */
TEST(flipping_the_chip_and_the_secret_alike_leaves_w_as_it_is)
{
	static const unsigned int shifts[] = { 0, 6, 9 };
	static struct pufkey_helper helper;
	static u8 cells[BYTES];
	u64 seed = 1;

	for (size_t i = 0; i < ARRAY_SIZE(shifts); i++) {
		const struct pufkey_shape shape = {
			shifts[i] > 6 ? PUFKEY_FAMILY_FAR_PAIRS : PUFKEY_FAMILY_PAIRS, 0, shifts[i],
			128, 128 * 64, 200
		};
		u8 secret[16] = {}, w[3][200] = {};

		assert_true(pufkey_helper_set_shape(&helper, &shape));
		rig_fill(&seed, cells, BYTES);
		quantize(&helper, cells, secret, w[0]);
		rig_fill(&seed, secret, sizeof(secret));
		quantize(&helper, cells, secret, w[1]);
		flip(&helper, secret, cells);
		quantize(&helper, cells, secret, w[2]);
		assert_memory_not_equal(w[0], w[1], sizeof(w[0]));
		assert_memory_equal(w[0], w[2], sizeof(w[0]));
	}
}

TEST(the_file_depends_on_the_seed_and_the_root)
{
	struct chip *chip = chip_new(&usual, 1);
	const struct pufkey_helper *helper = &chip->device->enrollment.helper;
	u8 first[32], root[PUFKEY_ROOT_BYTES] = { 4 };
	struct pufkey_result result;

	chip->device->seed[31] = 1;
	assert_int_equal(self_enroll(chip->device, chip->cells, NULL, &result), PUFKEY_OK);
	assert_memory_not_equal(result.root, chip->enrolled.root, PUFKEY_ROOT_BYTES);

	/* With the same seed and read, two roots must not lie under the same pad. */
	assert_int_equal(self_enroll(chip->device, chip->cells, chosen, &result), PUFKEY_OK);
	assert_memory_equal(result.root, chosen, PUFKEY_ROOT_BYTES);
	for (size_t i = 0; i < sizeof(first); i++)
		first[i] = helper->padded_root[i] ^ chosen[i] ^ root[i];
	assert_int_equal(self_enroll(chip->device, chip->cells, root, &result), PUFKEY_OK);
	assert_memory_not_equal(first, helper->padded_root, sizeof(first));
	chip_free(chip);
}

TEST(an_overwritten_window_leaves_nothing)
{
	struct chip *chip = chip_new(&usual, 1);
	const struct pufkey_self_enrollment *enrollment = &chip->device->enrollment;

	memset(chip->cells + 1000, 0, BYTES / 4);
	assert_int_equal(self_enroll(chip->device, chip->cells, NULL, &chip->enrolled),
			 PUFKEY_OVERWRITTEN);
	assert_true(is_zero(&chip->enrolled, sizeof(chip->enrolled)));
	assert_true(is_zero(enrollment->file, sizeof(enrollment->file)));
	assert_true(is_zero(chip->device->scratch, enrollment->scratch_bytes));
	assert_int_equal(enrollment->helper.file_bytes, 0);
	chip_free(chip);
}

TEST(renewal_is_due_from_three_fifths_of_the_noise)
{
	struct chip *chip = chip_new(&usual, 2);
	struct pufkey_result result;

	power_up(chip, 0.13);
	assert_true(boot(chip).confirmed);
	assert_false(boot(chip).renewal_due);
	power_up(chip, 0.25);
	assert_int_equal(boot(chip).margin_percent, 0);
	assert_true(boot(chip).renewal_due);
	power_up(chip, 0.17);
	assert_true(boot(chip).renewal_due);

	assert_int_equal(self_enroll(chip->device, chip->read, chip->enrolled.root, &result), PUFKEY_OK);
	assert_true(pufkey_policy_admits(&chip->device->policy, &chip->device->enrollment.helper, NULL));
	assert_false(boot(chip).confirmed);
	memcpy(chip->cells, chip->read, BYTES);
	power_up(chip, 0.05);
	assert_true(boot(chip).confirmed);
	assert_false(boot(chip).renewal_due);
	chip_free(chip);
}

TEST(a_warm_reboot_is_not_confirmed_even_if_a_little_was_written)
{
	struct chip *chip = chip_new(&usual, 3);

	power_up(chip, 0);
	assert_false(boot(chip).confirmed);
	rig_fill(&chip->seed, chip->read + 2000, 16);
	assert_false(boot(chip).confirmed);
	power_up(chip, 0.0005);
	assert_false(boot(chip).confirmed);
	chip_free(chip);
}

/* The noise makes a renewal due, so that only the stretch stands in its way. */
TEST(a_stretch_of_other_data_is_not_confirmed)
{
	static const size_t lengths[] = { 160, 400, 832 };
	struct chip *chip = chip_new(&usual, 4);
	const size_t part = chip->device->policy.window_bytes;

	for (size_t i = 0; i < 9 * ARRAY_SIZE(lengths); i++) {
		const size_t bytes = lengths[i / 9], at = usual.offset_bytes + (part - bytes) * (i % 9) / 8;

		power_up(chip, 0.16);
		assert_true(boot(chip).confirmed);
		rig_fill(&chip->seed, chip->read + at, bytes);
		assert_false(boot(chip).confirmed);
		if (bytes < 320)
			continue;
		/* Data that is written at every boot is as it was at enrollment. */
		power_up(chip, 0.05);
		memcpy(chip->read + at, chip->cells + at, bytes);
		assert_false(boot(chip).confirmed);
	}
	chip_free(chip);
}

/* A stretch then cuts through many pairs, of which it takes only one cell. */
TEST(nor_is_a_quarter_where_pairs_lie_far_apart)
{
	const struct pufkey_shape far = { PUFKEY_FAMILY_FAR_PAIRS, 0, 10, 152, 152 * 64, 380 };
	struct chip *chip = chip_new(&far, 7);
	const size_t quarter = chip->device->policy.window_bytes / 4;

	for (size_t at = 0; at <= 3 * quarter; at += 192) {
		power_up(chip, 0.05);
		assert_true(boot(chip).confirmed);
		memcpy(chip->read + at, chip->cells + at, quarter);
		assert_false(boot(chip).confirmed);
		rig_fill(&chip->seed, chip->read + at, quarter);
		assert_false(boot(chip).confirmed);
	}
	chip_free(chip);
}

TEST(nor_is_other_data_in_every_fourth_block)
{
	struct chip *chip = chip_new(&usual, 5);

	power_up(chip, 0.05);
	for (size_t at = 0; at < BYTES; at += 64)
		rig_fill(&chip->seed, chip->read + at, 16);
	assert_false(boot(chip).confirmed);
	chip_free(chip);
}

/* Any W and S make a file, for a chip that is their word. */
TEST(a_file_without_marks_is_never_confirmed)
{
	static u8 file[PUFKEY_HELPER_MAX_BYTES], secret[26], w[520];
	static u32 inputs[PUFKEY_MAX_STEPS], word[2][PUFKEY_MAX_STEPS];
	struct chip *chip = chip_new(&usual, 6);
	struct pufkey_helper *helper = &chip->device->enrollment.helper;
	const struct pufkey_code *code = &helper->code;
	u8 *cells = chip->read + usual.offset_bytes;
	struct pufkey_result result;

	rig_fill(&chip->seed, secret, sizeof(secret));
	rig_fill(&chip->seed, w, sizeof(w));
	for (unsigned int layer = 0; layer < 2; layer++) {
		pufkey_layer_join(code, layer, secret, w, inputs);
		pufkey_code_encode(code, inputs, word[layer]);
	}
	for (unsigned int pair = 0; pair < usual.puf_bits; pair++) {
		const size_t place = place_of(code, pair), row = place / code->steps;
		const u32 bit = word[row / 32][place % code->steps] >> row % 32 & 1;

		pufkey_bit_or(cells, pufkey_pair_cell(pair, usual.shift) + (bit ? 0 : 8), 1);
	}
	helper->helper_bits = w;
	assert_int_equal(pufkey_helper_parse(helper, chip->device->hash, file,
					     pufkey_helper_write(helper, chip->device->hash, secret,
								 NULL, file)), PUFKEY_OK);
	memcpy(chip->cells, chip->read, BYTES);
	power_up(chip, 0.1);
	assert_int_equal(self_boot(chip->device, chip->read, &result), PUFKEY_OK);
	assert_false(result.confirmed);
	chip_free(chip);
}

static enum pufkey_status try_policy(struct pufkey_policy_file file)
{
	static struct pufkey_self_enrollment enrollment;
	struct pufkey_hash *hash = pufkey_hash_new();
	struct pufkey_policy policy;
	enum pufkey_status status;

	rig_mend_check(hash, (u8 *)&file, sizeof(file));
	status = pufkey_policy_parse(&policy, hash, (u8 *)&file, sizeof(file));
	pufkey_hash_free(hash);
	return status ?: pufkey_self_enroll_init(&enrollment, &policy);
}

TEST(only_a_sound_policy_of_version_2_allows_it)
{
	static const struct pufkey_shape unfit[] = {
		{ PUFKEY_FAMILY_PAIRS, 0, 3, 128, 128 * 32, 100 },	/* too few blocks */
		{ PUFKEY_FAMILY_PAIRS, 0, 3, 208, 208 * 64, 103 },	/* no room for marks */
		{ PUFKEY_FAMILY_PAIRS, 0, 3, 208, 208 * 64, 573 },
		{ PUFKEY_FAMILY_COUNTS, 0, 9, 192, 500, 39 },
	};
	struct pufkey_policy_file file = self_policy(&usual, NOISE);

	assert_int_equal(try_policy(file), PUFKEY_OK);
	file.version = PUFKEY_POLICY_VERSION;
	assert_int_equal(try_policy(file), PUFKEY_NO_SELF_ENROLL);
	file.version = PUFKEY_POLICY_VERSION2 + 1;
	assert_int_equal(try_policy(file), PUFKEY_BAD_POLICY);
	assert_int_equal(try_policy(self_policy(&usual, 0)), PUFKEY_BAD_POLICY);
	assert_int_equal(try_policy(self_policy(&usual, 5000)), PUFKEY_BAD_POLICY);
	for (size_t i = 0; i < ARRAY_SIZE(unfit); i++)
		assert_int_equal(try_policy(self_policy(&unfit[i], NOISE)), PUFKEY_BAD_POLICY);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_of_shape_enrolls_and_is_confirmed),
		cmocka_unit_test(each_step_is_the_best_that_its_last_layer_allows),
		cmocka_unit_test(flipping_the_chip_and_the_secret_alike_leaves_w_as_it_is),
		cmocka_unit_test(the_file_depends_on_the_seed_and_the_root),
		cmocka_unit_test(an_overwritten_window_leaves_nothing),
		cmocka_unit_test(renewal_is_due_from_three_fifths_of_the_noise),
		cmocka_unit_test(a_warm_reboot_is_not_confirmed_even_if_a_little_was_written),
		cmocka_unit_test(a_stretch_of_other_data_is_not_confirmed),
		cmocka_unit_test(nor_is_a_quarter_where_pairs_lie_far_apart),
		cmocka_unit_test(nor_is_other_data_in_every_fourth_block),
		cmocka_unit_test(a_file_without_marks_is_never_confirmed),
		cmocka_unit_test(only_a_sound_policy_of_version_2_allows_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
