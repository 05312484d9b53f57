// SPDX-License-Identifier: GPL-2.0
/*
 * Forged helper files (Becker, 2017), each with a valid tag for a secret that
 * the forger knows without reading the PUF. Where the parser accepts the file,
 * the test first shows that the decoder really is steered to that secret.
 */
#include <pufkey/bits.h>
#include <pufkey/helper.h>
#include <pufkey/model.h>

#include "core_test.h"
#include "lib/base/error.h"
#include "lib/quantize/quantize.h"

/* The forger bets on the secret that the decoder gives when it sees nothing. */
static void assert_steered_but_refused(struct rig_device *device)
{
	static const u8 blank[RIG_WINDOW_BYTES];
	u8 secret[PUFKEY_MAX_SECRET_BYTES] = { 0 };
	struct pufkey_result result;

	rig_decode(&device->plan, device->helper_bits, blank, device->secret);
	rig_decode(&device->plan, device->helper_bits, device->window, secret);
	assert_memory_equal(secret, device->secret, sizeof(secret));
	rig_write(device, NULL);
	assert_in_range(rig_boot(device, device->window, &result),
			PUFKEY_FOREIGN, PUFKEY_MISMATCH);
}

static void assert_invalid(struct rig_device *device)
{
	struct pufkey_result result;

	rig_write(device, NULL);
	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_INVALID);
}

TEST(degenerate_codes_are_refused)
{
	static const u16 generators[][3] = {
		{ 0, 0, 0 },		/* every secret has the same word */
		{ 0557, 0, 0711 },
		{ 0557, 0557, 0557 },	/* catastrophic */
		{ 0401, 0603, 0707 },	/* all ones sends nothing */
		{ 0556, 0663, 0711 },
		{ 0157, 0663, 0711 },
	};
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 1);

	for (size_t i = 0; i < ARRAY_SIZE(generators); i++) {
		memcpy(device->plan.code.generators, generators[i], sizeof(generators[i]));
		assert_invalid(device);
	}
	rig_free(device);
}

TEST(a_secret_short_enough_to_guess_is_refused)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 2);

	for (unsigned int steps = 16; steps < 128; steps += 8) {
		rig_code(&device->plan.code, 8, steps);
		rig_choose_pairs(device, true);
		rig_enroll(device, NULL);
		assert_invalid(device);
	}
	rig_free(device);
}

/* The true W tells how repeated bits relate. Inverting half cancels them. */
TEST(an_offset_that_cancels_the_repetitions_is_refused)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 3);
	struct pufkey_result result;

	device->plan.code.width = 6;
	assert_true(pufkey_code_fill_space(&device->plan.code));
	rig_choose_pairs(device, true);
	rig_enroll(device, NULL);
	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_OK);

	/* Extra inputs 2 to 4 correct outputs 3 to 5. */
	for (size_t i = 2 * 128 / 8; i < 5 * 128 / 8; i++)
		device->helper_bits[i] ^= 0xff;
	assert_steered_but_refused(device);
	rig_free(device);
}

/* The true mask tells which pairs agree: most of those that it leaves out. */
TEST(a_mask_of_pairs_that_agree_is_refused)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 4);

	rig_choose_pairs(device, false);
	assert_steered_but_refused(device);
	rig_free(device);
}

/* Firmware filled a part of the window, too small for the window's check. */
TEST(a_mask_of_constant_cells_is_refused)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 5);
	const struct pufkey_code *code = &device->plan.code;
	struct pufkey_quantizer *quantizer = pufkey_quantizer_new(code, pufkey_backend_best());
	u32 word[128], inputs[128];
	struct pufkey_result result;

	memset(device->window, 0x55, 128);
	device->plan.pair_shift = 0;
	rig_choose_pairs(device, true);
	device->plan.window_bytes = sizeof(device->window);

	/* Every pair reads 1: the forger enrolls that word. */
	for (size_t t = 0; t < ARRAY_SIZE(word); t++)
		word[t] = 7;
	pufkey_quantize(quantizer, word, word, inputs);
	pufkey_quantizer_free(quantizer);
	pufkey_code_split(code, inputs, device->secret, device->helper_bits);
	rig_write(device, NULL);
	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_FOREIGN);

	assert_steered_but_refused(device);
	rig_free(device);
}

TEST(a_wholly_known_window_is_refused)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 6);
	struct pufkey_result result;

	/* A period of three bytes leaves no two neighbouring words equal. */
	for (size_t i = 0; i < sizeof(device->window); i++)
		device->window[i] = (u8)"\x5a\xc3\x96"[i % 3];
	rig_choose_pairs(device, true);
	rig_enroll(device, NULL);
	assert_int_equal(rig_boot(device, device->window, &result), PUFKEY_OVERWRITTEN);
	rig_free(device);
}

TEST(a_model_that_repeats_a_coefficient_is_refused)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_COUNTS, 7);
	struct pufkey_model_entry *entry =
		(void *)(device->model_file + sizeof(struct pufkey_model_header));

	entry[1] = entry[0];
	rig_mend_check(device->hash, device->model_file, device->model_bytes);
	assert_int_equal(pufkey_model_parse(&device->model, device->hash,
					    device->model_file, device->model_bytes),
			 PUFKEY_BAD_MODEL);
	rig_free(device);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(degenerate_codes_are_refused),
		cmocka_unit_test(a_secret_short_enough_to_guess_is_refused),
		cmocka_unit_test(an_offset_that_cancels_the_repetitions_is_refused),
		cmocka_unit_test(a_mask_of_pairs_that_agree_is_refused),
		cmocka_unit_test(a_mask_of_constant_cells_is_refused),
		cmocka_unit_test(a_wholly_known_window_is_refused),
		cmocka_unit_test(a_model_that_repeats_a_coefficient_is_refused),
	};

	return cmocka_run_group_tests_name("forgery", tests, NULL, NULL);
}
