// SPDX-License-Identifier: GPL-2.0
/* The encoder and the quantizer. */
#include <pufkey/bits.h>
#include <pufkey/soft.h>

#include "core_test.h"
#include "lib/quantize/quantize.h"

#define STEPS PUFKEY_MAX_STEPS

static void random_words(u64 *seed, const struct pufkey_code *code, u32 *word)
{
	for (unsigned int t = 0; t < code->steps; t++)
		word[t] = rig_random(seed) >> (32 - code->width);
}

static unsigned int distance(const struct pufkey_code *code, const u32 *inputs,
			     const u32 *word)
{
	unsigned int bits = 0;
	u32 encoded[STEPS];

	pufkey_code_encode(code, inputs, encoded);
	for (unsigned int t = 0; t < code->steps; t++)
		bits += (unsigned int)__builtin_popcount(encoded[t] ^ word[t]);
	return bits;
}

TEST(an_impulse_in_the_last_step_wraps_round_with_every_tap)
{
	u32 inputs[STEPS] = { [127] = 1 }, word[STEPS];
	struct pufkey_code code;

	rig_code(&code, 8, 128);
	pufkey_code_encode(&code, inputs, word);
	for (unsigned int i = 0; i < 3; i++) {
		u32 taps = 0;

		for (unsigned int age = 0; age <= 8; age++)
			taps = taps << 1 | ((word[(127 + age) % 128] >> i) & 1);
		assert_int_equal(taps, code.generators[i]);
	}
}

TEST(an_extra_input_adds_its_columns)
{
	u32 inputs[STEPS] = { [5] = 2 }, word[STEPS];
	struct pufkey_code code;

	rig_code(&code, 8, 128);
	rig_add_extra(&code, 128);
	pufkey_code_encode(&code, inputs, word);
	for (unsigned int t = 0; t < 128; t++) {
		u32 expected = t == 5 ? code.extra[0].output : 0;

		if (t > 5 && t <= 5 + 8)
			expected = pufkey_code_label(&code, code.extra[0].state >> (t - 6));
		assert_int_equal(word[t], expected);
	}
}

TEST(join_and_split_are_inverses_and_the_code_is_linear)
{
	u8 secret[16], helper_bits[22], secret_back[16], helper_back[22];
	u32 inputs[STEPS], both[STEPS], first[STEPS], second[STEPS];
	struct pufkey_code code;
	u64 seed = 1;

	rig_code(&code, 11, 128);
	rig_add_extra(&code, 128);
	rig_add_extra(&code, 48);
	assert_int_equal(pufkey_code_helper_bits(&code), 176);
	rig_fill(&seed, secret, sizeof(secret));
	rig_fill(&seed, helper_bits, sizeof(helper_bits));

	pufkey_code_join(&code, secret, helper_bits, inputs);
	pufkey_code_split(&code, inputs, secret_back, helper_back);
	assert_memory_equal(secret_back, secret, sizeof(secret));
	assert_memory_equal(helper_back, helper_bits, sizeof(helper_bits));

	pufkey_code_encode(&code, inputs, both);
	pufkey_code_join(&code, secret, NULL, inputs);
	pufkey_code_encode(&code, inputs, first);
	pufkey_code_join(&code, NULL, helper_bits, inputs);
	pufkey_code_encode(&code, inputs, second);
	for (unsigned int t = 0; t < 128; t++)
		assert_int_equal(both[t], first[t] ^ second[t]);
}

TEST(the_quantizer_nears_the_rate_distortion_bound_on_every_backend)
{
	u32 word[STEPS], dither[STEPS], inputs[STEPS], expected[STEPS];
	unsigned int total = 0;
	struct pufkey_code code;
	u64 seed = 2;

	rig_code(&code, 9, 128);
	rig_add_extra(&code, 128);
	rig_add_extra(&code, 22);
	for (int trial = 0; trial < 20; trial++) {
		random_words(&seed, &code, word);
		random_words(&seed, &code, dither);
		for (int backend = 0; backend < PUFKEY_BACKEND_COUNT; backend++) {
			struct pufkey_quantizer *quantizer;
			unsigned int bits;

			if (!pufkey_backend_usable(backend))
				continue;
			quantizer = pufkey_quantizer_new(&code, backend);
			bits = pufkey_quantize(quantizer, word, dither, inputs);
			pufkey_quantizer_free(quantizer);
			assert_int_equal(bits, distance(&code, inputs, word));
			if (backend == PUFKEY_BACKEND_PORTABLE) {
				memcpy(expected, inputs, sizeof(inputs));
				total += bits;
			}
			assert_memory_equal(inputs, expected, 128 * sizeof(u32));
		}
		for (unsigned int t = 0; t < 128; t++)
			assert_true(inputs[t] < 4 || pufkey_bit(code.extra[1].schedule, t));
	}
	/* At a rate of 278/384, no quantizer averages under 0.0477 * 384 bits. */
	assert_in_range(total, 20 * 18, 20 * 23);
}

TEST(the_quantizer_finds_the_nearest_word_of_a_small_code)
{
	u32 word[STEPS], dither[STEPS], inputs[STEPS];
	struct pufkey_quantizer *quantizer;
	unsigned int exact = 0;
	struct pufkey_code code;
	u64 seed = 3;

	rig_code(&code, 4, 10);
	code.width = 5;
	rig_add_extra(&code, 3);
	quantizer = pufkey_quantizer_new(&code, pufkey_backend_best());
	for (int trial = 0; trial < 40; trial++) {
		unsigned int least = ~0U, found;

		random_words(&seed, &code, word);
		random_words(&seed, &code, dither);
		for (u32 value = 0; value < 1 << 13; value++) {
			const u8 secret[] = { (u8)value, (u8)(value >> 8) };
			const u8 helper_bits = (u8)(value >> 10);

			pufkey_code_join(&code, secret, &helper_bits, inputs);
			found = distance(&code, inputs, word);
			least = found < least ? found : least;
		}
		found = pufkey_quantize(quantizer, word, dither, inputs);
		assert_in_range(found, least, least + 4);
		exact += found == least;
	}
	pufkey_quantizer_free(quantizer);
	assert_in_range(exact, 20, 40);
}

TEST(the_whole_space_has_no_distortion)
{
	static const unsigned int lengths[] = { 128, 136, 200, 512 };
	u32 word[STEPS], inputs[STEPS];
	struct pufkey_code code;
	u64 seed = 4;

	for (unsigned int width = 3; width <= PUFKEY_MAX_WIDTH; width++) {
		struct pufkey_quantizer *quantizer;

		rig_code(&code, 8, lengths[width % ARRAY_SIZE(lengths)]);
		code.width = width;
		assert_true(pufkey_code_fill_space(&code));
		assert_true(pufkey_code_valid(&code));
		random_words(&seed, &code, word);
		quantizer = pufkey_quantizer_new(&code, pufkey_backend_best());
		assert_int_equal(pufkey_quantize(quantizer, word, word, inputs), 0);
		assert_int_equal(distance(&code, inputs, word), 0);
		pufkey_quantizer_free(quantizer);
	}

	/* x + 1 divides each of these, and x^steps + 1. */
	rig_code(&code, 6, 128);
	code.outputs = 2;
	code.generators[0] = 0101;
	code.generators[1] = 0107;
	assert_false(pufkey_code_fill_space(&code));
}

/* The exact binomial tail, with any number of the N bits erased. */
TEST(a_blind_guess_passes_the_distance_check_with_odds_under_2_to_the_minus_100)
{
	static const int lengths[] = { 256, 384, 512, 1000 };
	double odds[1001] = { 1 };

	for (int bits = 1; bits <= 1000; bits++) {
		for (int wrong = bits; wrong >= 0; wrong--)
			odds[wrong] = (odds[wrong] + (wrong ? odds[wrong - 1] : 0)) / 2;
		for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
			const s32 limit = pufkey_soft_limit((unsigned int)lengths[i]);
			double tail = 0;

			for (int wrong = 0; bits - 2 * wrong >= limit; wrong++)
				tail += odds[wrong];
			assert_true(bits > lengths[i] || tail < 0x1p-100);
			assert_true(bits != lengths[i] || tail > 0x1p-125);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_impulse_in_the_last_step_wraps_round_with_every_tap),
		cmocka_unit_test(an_extra_input_adds_its_columns),
		cmocka_unit_test(join_and_split_are_inverses_and_the_code_is_linear),
		cmocka_unit_test(the_quantizer_nears_the_rate_distortion_bound_on_every_backend),
		cmocka_unit_test(the_quantizer_finds_the_nearest_word_of_a_small_code),
		cmocka_unit_test(the_whole_space_has_no_distortion),
		cmocka_unit_test(a_blind_guess_passes_the_distance_check_with_odds_under_2_to_the_minus_100),
	};

	return cmocka_run_group_tests_name("code", tests, NULL, NULL);
}
