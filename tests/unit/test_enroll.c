// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include <pufkey/bits.h>
#include <pufkey/soft.h>

#include "../support/trial.h"
#include "core_test.h"
#include "lib/enroll/recover.h"
#include "lib/enroll/sizing.h"

static const struct sim_source sound = { .chip = 1, .noise = 0.04, .ones = 0.5 };

static struct pufkey_enrollment *enroll_sound(struct trial *trial, double noise)
{
	const struct pufkey_request request = { .noise = noise };
	struct pufkey_enrollment *enrollment;

	trial_init(trial, sound, 5, 1024);
	enrollment = trial_enroll(trial->read, trial->count, &request);
	assert_non_null(enrollment);
	return enrollment;
}

TEST(a_sound_kib_is_never_refused)
{
	for (u64 chip = 0; chip < 24; chip++) {
		const struct pufkey_request request = { .noise = chip % 2 ? 0.25 : 0 };
		const size_t reads = 1 + chip / 2 % 3 * 2;
		struct pufkey_enrollment *enrollment;
		struct sim_source source = sound;
		struct trial trial;

		source.chip = chip;
		trial_init(&trial, source, reads, 1024);
		enrollment = trial_enroll(trial.read, reads, &request);
		assert_non_null(enrollment);
		assert_true(enrollment->strength >= 128);
		assert_true(enrollment->plan.failure_rate <= 1e-9);
		assert_true(enrollment->helper.file_bytes < 996);
		assert_int_equal(trial_failures(enrollment, enrollment->plan.channel.noise,
						2, chip), 0);
		pufkey_enrollment_free(enrollment);
		trial_free(&trial);
	}
}

TEST(every_flipped_bit_and_every_cut_is_refused)
{
	struct trial trial;
	struct pufkey_enrollment *enrollment = enroll_sound(&trial, 0);
	const size_t bytes = enrollment->helper.file_bytes;
	struct pufkey_hash *hash = pufkey_hash_new();
	struct pufkey_helper helper;
	u8 *file = enrollment->file;

	for (size_t i = 0; i < 8 * bytes; i++) {
		file[i / 8] ^= (u8)(1 << i % 8);
		assert_int_not_equal(pufkey_helper_parse(&helper, hash, file, bytes), 0);
		file[i / 8] ^= (u8)(1 << i % 8);
	}
	for (size_t cut = 0; cut < bytes; cut++)
		assert_int_not_equal(pufkey_helper_parse(&helper, hash, file, cut), 0);
	assert_int_equal(pufkey_helper_parse(&helper, hash, file, bytes), 0);
	pufkey_hash_free(hash);
	pufkey_enrollment_free(enrollment);
	trial_free(&trial);
}

/* The (7, 5) code has 2^(d - 5) events of weight d, and none lighter than 5. */
TEST(the_union_bound_matches_a_known_transfer_function)
{
	const struct pufkey_code code = {
		.steps = 128, .memory = 2, .outputs = 2, .width = 2,
		.generators = { 07, 05 },
	};
	const double p = 0.001, q = 1 - p, z = 2 * sqrt(p * q);
	const double at_5 = 10 * pow(p, 3) * q * q + 5 * pow(p, 4) * q + pow(p, 5);
	const struct pufkey_events events =
		pufkey_bound_events(&code, (struct pufkey_channel){ p, 1 });

	/* A word at 6 wins as often as one at 5, which sets the factor on z^d. */
	assert_true(fabs(events.per_step / (at_5 / z / (1 - 2 * z)) - 1) < 0.01);
}

TEST(the_bound_holds_where_failures_can_be_counted)
{
	struct trial trial;
	struct pufkey_enrollment *enrollment = enroll_sound(&trial, 0);
	const size_t trials = 2500;
	double noise = 0.15, expected;
	size_t failures;

	while (trial_bound(enrollment, noise) < 0.25)
		noise += 0.001;
	expected = trial_bound(enrollment, noise) * (double)trials;
	failures = trial_failures(enrollment, noise, trials, 1);
	print_message("# noise %.3f: %zu failures, bound %.0f\n", noise, failures, expected);
	assert_in_range(failures, 1, expected);
	pufkey_enrollment_free(enrollment);
	trial_free(&trial);
}

/* Sends a random word of Cs through @errors and the channel of pairs. */
static bool decodes(struct pufkey_wava *wava, const struct pufkey_code *code,
		    const u32 *errors, double noise, u64 *seed)
{
	u8 secret[PUFKEY_MAX_SECRET_BYTES], decoded[PUFKEY_MAX_SECRET_BYTES];
	u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS];
	struct pufkey_soft soft[PUFKEY_MAX_STEPS];
	s8 bits[PUFKEY_MAX_PUF_BITS];

	for (size_t i = 0; i < sizeof(secret); i++)
		secret[i] = (u8)sim_random(seed);
	pufkey_code_join(code, secret, NULL, inputs);
	pufkey_code_encode(code, inputs, word);
	for (size_t i = 0; i < pufkey_code_puf_bits(code); i++) {
		int value = 1 - (sim_uniform(seed) < noise);

		value -= sim_uniform(seed) < noise;
		bits[i] = (s8)(word[i % code->steps] >> i / code->steps & 1 ? -value : value);
	}
	pufkey_soft_combine(code, bits, errors, soft);
	pufkey_wava_decode(wava, soft, decoded);
	return !memcmp(secret, decoded, code->steps / 8);
}

/* A burst of quantization errors must cost more than the same number spread. */
TEST(the_quantized_bound_follows_the_errors)
{
	const struct pufkey_channel channel = { 0.05, 2 };
	u32 spread[PUFKEY_MAX_STEPS] = {}, burst[PUFKEY_MAX_STEPS] = {};
	const size_t trials = 1000;
	struct pufkey_wava *wava;
	struct pufkey_code code;
	size_t failures = 0;
	double bound;
	void *scratch;
	u64 seed = 1;

	assert_true(pufkey_sized_code(&code, PUFKEY_FAST_MEMORY, 3, 256));
	for (size_t i = 0; i < 11; i++) {
		spread[i * 23] = 1U << i % 3;
		burst[i] = 1U << i % 3;
	}
	bound = pufkey_bound_quantized(&code, channel, burst);
	assert_true(pufkey_bound_quantized(&code, channel, spread) < bound / 100);

	scratch = pufkey_alloc(pufkey_wava_bytes(&code, 1), 1);
	wava = pufkey_wava_init(scratch, &code, 1, pufkey_backend_best());
	for (size_t i = 0; i < trials; i++)
		failures += !decodes(wava, &code, burst, channel.noise, &seed);
	print_message("# %zu failures, bound %.0f\n", failures, bound * (double)trials);
	assert_true(bound < 1);
	assert_in_range(failures, 1, bound * (double)trials);
	pufkey_free(scratch);
}

TEST(the_most_stable_pairs_are_chosen)
{
	struct trial trial;
	struct pufkey_enrollment *enrollment = enroll_sound(&trial, 0);
	const struct pufkey_helper *helper = &enrollment->helper;
	struct pufkey_hash *hash = pufkey_hash_new();

	for (size_t r = 0; r < trial.count; r++) {
		struct pufkey_result result;

		assert_int_equal(pufkey_recover(helper, NULL, hash, &trial.read[r], &result), 0);
		assert_int_equal(result.noise, 0);
	}
	pufkey_hash_free(hash);
	pufkey_enrollment_free(enrollment);
	trial_free(&trial);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sound_kib_is_never_refused),
		cmocka_unit_test(every_flipped_bit_and_every_cut_is_refused),
		cmocka_unit_test(the_union_bound_matches_a_known_transfer_function),
		cmocka_unit_test(the_bound_holds_where_failures_can_be_counted),
		cmocka_unit_test(the_quantized_bound_follows_the_errors),
		cmocka_unit_test(the_most_stable_pairs_are_chosen),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
