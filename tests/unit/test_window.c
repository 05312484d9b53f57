// SPDX-License-Identifier: GPL-2.0
/*
 * The rates of the test that a device runs on its window. PUFKEY_CHIPS sets how many
 * windows of each kind are tried, and PUFKEY_ARM_CODE names a 32-bit ARM program.
 */
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/bits.h>
#include <pufkey/window.h>

#include "../support/trial.h"
#include "core_test.h"

#define USUAL_CHIPS	100
#define ARM_LIBRARY	"/usr/arm-linux-gnueabihf/lib/libc.so.6"
#define MAX_BYTES	4096

/* As short as a released policy's, and as the micro:bits and the STM32F401s get. */
static const struct pufkey_shape shapes[] = {
	{ PUFKEY_FAMILY_PAIRS, 0, 3, 176, 176 * 28, 124 },
	{ PUFKEY_FAMILY_PAIRS, 0, 3, 280, 280 * 40, 300 },
	{ PUFKEY_FAMILY_FAR_PAIRS, 0, 9, 336, 336 * 40, 350 },
	{ PUFKEY_FAMILY_FAR_PAIRS, 0, 10, 400, 400 * 40, 350 },
};

typedef void (*writer)(u8 *to, size_t bytes, u64 *seed);

static u8 code[1 << 19];
static size_t code_bytes;

static size_t chips(void)
{
	const char *text = getenv("PUFKEY_CHIPS");

	return text ? strtoul(text, NULL, 10) : USUAL_CHIPS;
}

/* Its words lean to ones and to zeros in turn, by anything up to 17% and 83%. */
static void sound_board(u8 *window, size_t bytes, u64 *seed)
{
	const struct sim_source source = {
		.chip = sim_random(seed), .read = 1, .noise = 0.04,
		.ones = 0.17 + 0.66 * sim_uniform(seed), .stripes = 64,
	};

	sim_sram(&source, window, bytes);
}

/* Of windows of which one part in @parts is written, at any word. */
static size_t count_refused(const char *name, writer write, size_t parts)
{
	u8 window[MAX_BYTES];
	size_t count = 0;
	u64 seed = 1;

	for (size_t chip = 0; chip < chips(); chip++) {
		const struct pufkey_shape *shape = &shapes[chip % ARRAY_SIZE(shapes)];
		const size_t bytes = pufkey_shape_window(shape), part = bytes / parts;

		sound_board(window, bytes, &seed);
		if (write)
			write(window + sim_random(&seed) % (bytes - part + 1) / 4 * 4, part, &seed);
		count += !pufkey_window_is_sound(shape, window);
	}
	print_message("# %s: %zu of %zu refused\n", name, count, chips());
	return count;
}

static void write_zeros(u8 *to, size_t bytes, u64 *seed __attribute__((unused)))
{
	memset(to, 0, bytes);
}

/* Of 1, 2, 4 or 8 bytes. */
static void write_fill(u8 *to, size_t bytes, u64 *seed)
{
	const u64 fill = sim_random(seed);
	const size_t period = (size_t)1 << sim_random(seed) % 4;

	for (size_t i = 0; i < bytes; i++)
		to[i] = (u8)(fill >> 8 * (i % period));
}

/* Any printable characters, which is harder to find than words. */
static void write_text(u8 *to, size_t bytes, u64 *seed)
{
	for (size_t i = 0; i < bytes; i++)
		to[i] = (u8)(' ' + sim_random(seed) % 95);
}

/* Of 32 or 64 bits, to any word of a region of 4 KiB to 16 MiB. */
static void write_pointers(u8 *to, size_t bytes, u64 *seed)
{
	const size_t width = sim_random(seed) % 2 ? 4 : 8;
	const u64 region = (1ULL << (12 + sim_random(seed) % 13)) - 1, base = sim_random(seed) & ~region;
	u64 pointer = 0;

	for (size_t i = 0; i < bytes; i++, pointer >>= 8) {
		if (!(i % width))
			pointer = base | (sim_random(seed) & region & ~3ULL);
		to[i] = (u8)pointer;
	}
}

static void write_code(u8 *to, size_t bytes, u64 *seed)
{
	memcpy(to, code + sim_random(seed) % (code_bytes - bytes) / 4 * 4, bytes);
}

/* One cell in four repeats the one 32 bytes before it. */
static void write_echo(u8 *to, size_t bytes, u64 *seed)
{
	for (size_t i = 32; i < bytes; i++) {
		const u64 random = sim_random(seed);
		const u8 copied = (u8)(random & random >> 8);

		to[i] = (to[i] & ~copied) | (to[i - 32] & copied);
	}
}

TEST(stripes_are_not_refused)
{
	assert_in_range(count_refused("sound", NULL, 1), 0, chips() / 1000);
}

TEST(a_quarter_of_data_is_refused)
{
	assert_int_equal(count_refused("zeros", write_zeros, 4), chips());
	assert_int_equal(count_refused("fill", write_fill, 4), chips());
	assert_int_equal(count_refused("text", write_text, 4), chips());
	assert_int_equal(count_refused("pointers", write_pointers, 4), chips());
}

TEST(cells_that_echo_others_are_refused)
{
	assert_in_range(count_refused("echo", write_echo, 1), chips() - chips() / 20, chips());
}

/* In a program or a library, the second quarter of the file is instructions. */
TEST(a_half_of_arm_code_is_refused)
{
	FILE *file = fopen(getenv("PUFKEY_ARM_CODE") ?: ARM_LIBRARY, "rb");
	long quarter;

	if (!file) {
		skip();
		return;
	}
	assert_int_equal(fseek(file, 0, SEEK_END), 0);
	quarter = ftell(file) / 16 * 4;
	assert_int_equal(fseek(file, quarter, SEEK_SET), 0);
	code_bytes = fread(code, 1, (size_t)quarter < sizeof(code) ? (size_t)quarter : sizeof(code), file);
	fclose(file);
	assert_true(code_bytes > MAX_BYTES);
	assert_in_range(count_refused("code", write_code, 2), chips() - chips() / 1000, chips());
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(stripes_are_not_refused),
		cmocka_unit_test(a_quarter_of_data_is_refused),
		cmocka_unit_test(cells_that_echo_others_are_refused),
		cmocka_unit_test(a_half_of_arm_code_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
