// SPDX-License-Identifier: GPL-2.0
/* From a read to the root, with honest and with damaged files. */
#include <pufkey/bits.h>
#include <pufkey/front_sram.h>

#include "core_test.h"
#include "lib/base/error.h"

static const u8 no_root[PUFKEY_ROOT_BYTES];
static const u8 chosen_root[PUFKEY_ROOT_BYTES] = "a root that the factory chose";

static void assert_no_key(const struct rig_device *device, const u8 *read,
			  enum pufkey_status why)
{
	struct pufkey_result result;

	assert_int_equal(rig_boot(device, read, &result), why);
	assert_memory_equal(result.root, no_root, sizeof(no_root));
}

/* Frozen, so that other machines must write the same file and get its root. */
TEST(every_front_end_and_machine_gives_the_same_root)
{
	static const u64 roots[] = {
		[PUFKEY_FRONT_PAIRS] = 0xb0d4ac189e21541fULL,
		[PUFKEY_FRONT_CELLS] = 0xd2cc9b032bde14a0ULL,
		[PUFKEY_FRONT_COUNTS] = 0x2a776c0f9a401c45ULL,
	};
	struct pufkey_result result;

	for (int front = PUFKEY_FRONT_PAIRS; front <= PUFKEY_FRONT_COUNTS; front++) {
		struct rig_device *device = rig_new(front, 1);

		rig_enroll(device, NULL);
		assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_OK);
		assert_int_equal(pufkey_load64(result.root), roots[front]);
		rig_free(device);
	}
}

TEST(noisy_reads_give_the_chosen_root_with_less_margin)
{
	for (u64 seed = 0; seed < 20; seed++) {
		struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, seed);
		struct pufkey_result quiet, noisy;
		u8 read[RIG_WINDOW_BYTES];

		device->plan.list_size = seed % 2 ? 1 : 16;
		rig_enroll(device, chosen_root);
		assert_null(memmem(device->file, device->file_bytes, chosen_root, 8));
		rig_read(device, 0.04, read);
		assert_int_equal(rig_boot(device, device->window, &quiet), PUFKEY_OK);
		assert_int_equal(rig_boot(device, read, &noisy), PUFKEY_OK);
		assert_memory_equal(noisy.root, chosen_root, sizeof(chosen_root));
		assert_in_range(quiet.margin_percent, 70, 100);
		assert_in_range(noisy.margin_percent, 0, 50);
		assert_in_range(noisy.noise, quiet.noise + 8, quiet.noise + 32);
		rig_free(device);
	}
}

TEST(counts_give_the_same_root_when_they_all_drift)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_COUNTS, 2);
	struct pufkey_result result;
	__le32 counts[RIG_OSCILLATORS];

	memset(device->mask, 0xee, 64);
	device->mask[63] = 0x77;
	device->plan.mask = device->mask;
	device->plan.mask_bytes = 64;
	rig_enroll(device, chosen_root);
	for (u64 thousandths = 1; thousandths < 21000; thousandths *= 12) {
		for (size_t i = 0; i < RIG_OSCILLATORS; i++)
			counts[i] = cpu_to_le32((u32)(pufkey_load32(device->window + 4 * i) *
						      thousandths / 1000));
		assert_int_equal(rig_boot(device, (const u8 *)counts, &result), PUFKEY_OK);
		assert_memory_equal(result.root, chosen_root, sizeof(chosen_root));
	}
	rig_free(device);
}

TEST(each_failure_has_its_own_status)
{
	struct rig_device *pairs = rig_new(PUFKEY_FRONT_PAIRS, 3);
	struct rig_device *counts = rig_new(PUFKEY_FRONT_COUNTS, 4);
	struct rig_device *other = rig_new(PUFKEY_FRONT_COUNTS, 5);
	u8 read[RIG_WINDOW_BYTES];

	rig_enroll(pairs, NULL);
	rig_read(pairs, 0.2, read);
	assert_no_key(pairs, read, PUFKEY_NOISY);
	rig_read(pairs, 0.5, read);
	assert_no_key(pairs, read, PUFKEY_FOREIGN);

	rig_enroll(counts, NULL);
	assert_no_key(counts, other->window, PUFKEY_MISMATCH);
	counts->model = other->model;
	assert_no_key(counts, counts->window, PUFKEY_WRONG_MODEL);
	counts->model_bytes = 0;
	assert_no_key(counts, counts->window, PUFKEY_NO_MODEL);
	rig_free(pairs);
	rig_free(counts);
	rig_free(other);
}

TEST(a_patterned_window_is_refused)
{
	struct rig_device *pairs = rig_new(PUFKEY_FRONT_PAIRS, 6);
	struct rig_device *counts = rig_new(PUFKEY_FRONT_COUNTS, 6);
	u8 read[RIG_WINDOW_BYTES];

	rig_enroll(pairs, NULL);
	rig_enroll(counts, NULL);
	for (int byte = 0; byte <= 0xff; byte += 0x55) {
		memset(read, byte, sizeof(read));
		assert_no_key(pairs, read, PUFKEY_OVERWRITTEN);
		assert_no_key(counts, read, PUFKEY_OVERWRITTEN);
	}
	for (size_t period = 1; period <= 32; period++) {
		for (size_t i = 0; i < sizeof(read); i++)
			read[i] = pairs->window[i % period] ^ (i % 13 ? 0 : 0x10);
		assert_no_key(pairs, read, PUFKEY_OVERWRITTEN);
	}
	rig_free(pairs);
	rig_free(counts);
}

TEST(a_biased_memory_is_not_taken_for_a_pattern)
{
	u64 seed = 7;

	for (int trial = 0; trial < 500; trial++) {
		u8 window[192] = { 0 };

		for (size_t i = 0; i < sizeof(window) * 8; i++)
			pufkey_bit_or(window, i, rig_chance(&seed, trial % 2 ? 0.15 : 0.85));
		assert_false(pufkey_sram_patterned(window, sizeof(window)));
	}
}

TEST(a_small_fill_costs_only_erasures)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 8);
	struct pufkey_result result;

	rig_enroll(device, NULL);
	for (size_t i = 64; i < 96; i++)
		device->window[i] = i % 2 ? 0xff : 0;
	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_OK);
	rig_free(device);
}

TEST(the_scratch_is_left_wiped)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 9);
	struct pufkey_result result;
	struct pufkey_helper helper;
	u8 read[RIG_WINDOW_BYTES];

	device->plan.list_size = 16;
	rig_enroll(device, NULL);
	assert_false(pufkey_helper_parse(&helper, device->hash, device->file,
					 device->file_bytes));
	for (int fails = 0; fails <= 1; fails++) {
		const size_t bytes = pufkey_reconstruct_bytes(&helper);
		u8 *scratch = memset(pufkey_alloc(bytes, 1), 0xa5, bytes);

		rig_read(device, 0.2 * fails, read);
		assert_int_equal(pufkey_reconstruct(&helper, NULL, device->hash, read,
						    scratch, &result),
				 fails ? PUFKEY_NOISY : PUFKEY_OK);
		for (size_t i = 0; i < bytes; i++)
			assert_int_equal(scratch[i], 0);
		pufkey_free(scratch);
	}
	rig_free(device);
}

static void damage_everywhere(struct rig_device *device)
{
	const size_t bytes = device->file_bytes;
	struct pufkey_result result;

	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_OK);
	for (size_t bit = 0; bit < bytes * 8; bit++) {
		device->file[bit / 8] ^= (u8)(1 << (bit % 8));
		assert_no_key(device, device->window,
			      bit < 32 ? PUFKEY_NOT_HELPER : PUFKEY_DAMAGED);
		/* With the check bytes made right, the limits or the tag refuse it. */
		if (bit / 8 < bytes - PUFKEY_CHECK_BYTES) {
			rig_mend_check(device->hash, device->file, bytes);
			assert_true(rig_boot(device, device->window, &result));
		}
		device->file[bit / 8] ^= (u8)(1 << (bit % 8));
		rig_mend_check(device->hash, device->file, bytes);
	}
	for (device->file_bytes = 0; device->file_bytes < bytes; device->file_bytes++)
		assert_no_key(device, device->window, PUFKEY_DAMAGED);
	device->file_bytes++;
	assert_no_key(device, device->window, PUFKEY_DAMAGED);
	assert_int_equal(pufkey_helper_length(device->file, bytes + 9), bytes);
}

TEST(a_flip_or_a_cut_anywhere_gives_no_key)
{
	for (int front = PUFKEY_FRONT_PAIRS; front <= PUFKEY_FRONT_COUNTS; front++) {
		struct rig_device *device = rig_new(front, 10);

		/* An uneven schedule is stored in full. */
		if (front == PUFKEY_FRONT_CELLS)
			device->plan.code.extra[1].schedule[0] ^= 2;
		rig_enroll(device, front == PUFKEY_FRONT_PAIRS ? chosen_root : NULL);
		damage_everywhere(device);
		rig_free(device);
	}
}

static enum pufkey_status parse_with_section(struct rig_device *device, u8 type)
{
	const u8 section[] = { type, 2, 0, 'h', 'i' };
	struct pufkey_helper_header *header = (void *)device->file;
	struct pufkey_helper helper;

	rig_write(device, NULL);
	memcpy(device->file + device->file_bytes - sizeof(struct pufkey_helper_trailer),
	       section, sizeof(section));
	device->file_bytes += sizeof(section);
	header->file_bytes = cpu_to_le16((u16)device->file_bytes);
	rig_mend_check(device->hash, device->file, device->file_bytes);
	return pufkey_helper_parse(&helper, device->hash, device->file, device->file_bytes);
}

TEST(only_optional_unknown_sections_are_skipped)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 11);

	assert_int_equal(parse_with_section(device, 128), PUFKEY_OK);
	assert_int_equal(parse_with_section(device, 127), PUFKEY_TOO_NEW);
	assert_int_equal(parse_with_section(device, PUFKEY_SECTION_MASK), PUFKEY_INVALID);
	rig_free(device);
}

TEST(a_damaged_model_is_refused)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_COUNTS, 12);
	u8 *file = device->model_file;
	struct pufkey_model model;

	for (size_t i = 0; i < device->model_bytes; i += 7) {
		assert_int_equal(pufkey_model_parse(&model, device->hash, file, i),
				 PUFKEY_BAD_MODEL);
		file[i] ^= 1;
		assert_int_equal(pufkey_model_parse(&model, device->hash, file,
						    device->model_bytes),
				 PUFKEY_BAD_MODEL);
		file[i] ^= 1;
	}
	rig_free(device);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_front_end_and_machine_gives_the_same_root),
		cmocka_unit_test(noisy_reads_give_the_chosen_root_with_less_margin),
		cmocka_unit_test(counts_give_the_same_root_when_they_all_drift),
		cmocka_unit_test(each_failure_has_its_own_status),
		cmocka_unit_test(a_patterned_window_is_refused),
		cmocka_unit_test(a_biased_memory_is_not_taken_for_a_pattern),
		cmocka_unit_test(a_small_fill_costs_only_erasures),
		cmocka_unit_test(the_scratch_is_left_wiped),
		cmocka_unit_test(a_flip_or_a_cut_anywhere_gives_no_key),
		cmocka_unit_test(only_optional_unknown_sections_are_skipped),
		cmocka_unit_test(a_damaged_model_is_refused),
	};

	return cmocka_run_group_tests_name("reconstruction", tests, NULL, NULL);
}
