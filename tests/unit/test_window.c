// SPDX-License-Identifier: GPL-2.0
/*
 * The rates of the test that a device runs on its window. PUFKEY_CHIPS sets how many
 * windows of each kind are tried, though of a written kind at most MOST_WRITTEN. The
 * Makefile puts ARM code into $BUILD/arm-code.
 */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/bits.h>
#include <pufkey/window.h>

#include "../support/trial.h"
#include "core_test.h"

#define USUAL_CHIPS	100
#define MOST_WRITTEN	1000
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
/* Of the latest count: how many windows of the first shape passed. */
static size_t missed_in_shortest;

static size_t chips(void)
{
	const char *text = getenv("PUFKEY_CHIPS");

	return text ? strtoul(text, NULL, 10) : USUAL_CHIPS;
}

static size_t written(void)
{
	return chips() < MOST_WRITTEN ? chips() : MOST_WRITTEN;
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
	const size_t tried = write ? written() : chips();
	u8 window[MAX_BYTES];
	size_t count = 0;
	u64 seed = 1;

	missed_in_shortest = 0;
	for (size_t chip = 0; chip < tried; chip++) {
		const struct pufkey_shape *shape = &shapes[chip % ARRAY_SIZE(shapes)];
		const size_t bytes = pufkey_shape_window(shape), part = bytes / parts;

		sound_board(window, bytes, &seed);
		if (write)
			write(window + sim_random(&seed) % (bytes - part + 1) / 4 * 4, part, &seed);
		if (pufkey_window_is_sound(shape, window))
			missed_in_shortest += shape == shapes;
		else
			count++;
	}
	print_message("# %s: %zu of %zu refused\n", name, count, tried);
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
		const u8 copied = (u8)(random & (random >> 8));

		to[i] = (to[i] & ~copied) | (to[i - 32] & copied);
	}
}

TEST(stripes_are_not_refused)
{
	assert_in_range(count_refused("sound", NULL, 1), 0, chips() / 1000);
}

TEST(a_quarter_of_data_is_refused)
{
	assert_int_equal(count_refused("zeros", write_zeros, 4), written());
	assert_int_equal(count_refused("fill", write_fill, 4), written());
	assert_int_equal(count_refused("text", write_text, 4), written());
	assert_int_equal(count_refused("pointers", write_pointers, 4), written());
}

TEST(cells_that_echo_others_are_refused)
{
	assert_in_range(count_refused("echo", write_echo, 1), written() - written() / 20, written());
}

/* Only in the shortest shape may any pass, and there only @most_missed. */
static void half_is_code(const char *name, size_t most_missed)
{
	char path[PATH_MAX];
	size_t refused;
	FILE *file;

	snprintf(path, sizeof(path), "%s/arm-code/%s", getenv("BUILD") ?: "build", name);
	file = fopen(path, "rb");
	if (!file) {
		skip();
		return;
	}
	code_bytes = fread(code, 1, sizeof(code), file);
	fclose(file);
	assert_true(code_bytes > MAX_BYTES);
	refused = count_refused(name, write_code, 2);
	assert_int_equal(refused + missed_in_shortest, written());
	assert_in_range(missed_in_shortest, 0, most_missed);
}

TEST(a_half_of_thumb_code_is_refused)
{
	half_is_code("libc", written() / 1000);
	/* 616 bytes of code that was compiled for size sometimes repeat too few halfwords. */
	half_is_code("thumb", written() / 20);
}

TEST(a_half_of_a32_code_is_refused)
{
	half_is_code("a32", written() / 1000);
}

TEST(a_half_of_aarch64_code_is_refused)
{
	half_is_code("a64", written() / 1000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(stripes_are_not_refused),
		cmocka_unit_test(a_quarter_of_data_is_refused),
		cmocka_unit_test(cells_that_echo_others_are_refused),
		cmocka_unit_test(a_half_of_thumb_code_is_refused),
		cmocka_unit_test(a_half_of_a32_code_is_refused),
		cmocka_unit_test(a_half_of_aarch64_code_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
