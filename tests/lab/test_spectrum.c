// SPDX-License-Identifier: GPL-2.0
/* Spectra and encoder checks, against brute force on small random codes. */
#include <lab/analysis/spectrum.h>
#include <lab/random.h>
#include "lib/codes/rank.h"
#include <pufkey/bits.h>

#include "lab_test.h"

#define MAX_MEMORY	4
#define MAX_STATES	(1 << MAX_MEMORY)
#define MAX_WEIGHT	7
#define MAX_PHASES	4

static void draw(struct pufkey_code *code, u64 number, unsigned int steps,
		 unsigned int extras)
{
	struct lab_random random = lab_random_at(steps, extras, number);

	*code = (struct pufkey_code){
		.steps = steps,
		.memory = 2 + lab_random_below(&random, MAX_MEMORY - 1),
		.outputs = 2 + lab_random_below(&random, 3),
		.extras = extras,
	};
	code->width = code->outputs + lab_random_below(&random, 3);
	for (unsigned int i = 0; i < code->outputs; i++)
		code->generators[i] = (u16)lab_random_bits(&random, code->memory + 1);
	for (unsigned int e = 0; e < extras; e++) {
		code->extra[e].output = lab_random_bits(&random, code->width);
		code->extra[e].state = (u16)lab_random_bits(&random, code->memory);
		code->extra[e].schedule[0] = (u8)lab_random_bits(&random, steps);
	}
}

TEST(enumerator_counts_every_word)
{
	for (unsigned int number = 0; number < 24; number++) {
		u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS], counts[128] = { 0 };
		struct lab_spectrum spectrum;
		struct pufkey_code code;

		draw(&code, number, 5 + number % 8, 0);
		for (u32 secret = 0; secret < 1U << code.steps; secret++) {
			int weight = 0;

			for (unsigned int t = 0; t < code.steps; t++)
				inputs[t] = secret >> t & 1;
			pufkey_code_encode(&code, inputs, word);
			for (unsigned int t = 0; t < code.steps; t++)
				weight += __builtin_popcount(word[t]);
			counts[weight]++;
		}
		spectrum = lab_enumerator(&code, NULL);
		for (unsigned int d = 0; d <= spectrum.max_weight; d++)
			assert_int_equal((u64)spectrum.count[d], counts[d]);
		lab_spectrum_free(&spectrum);
	}
}

/* The encoder as code.h defines it. False if @input is frozen in step @t. */
static bool step(const struct pufkey_code *code, unsigned int t, u32 input,
		 u32 *state, unsigned int *weight)
{
	const u32 r = (input & 1) << code->memory | *state;
	u32 output = 0;

	for (unsigned int i = 0; i < code->width; i++)
		output |= (u32)__builtin_parity(r & code->generators[i % code->outputs]) << i;
	*state = r >> 1;
	for (unsigned int e = 0; e < code->extras; e++) {
		if (!(input >> (e + 1) & 1))
			continue;
		if (!pufkey_bit(code->extra[e].schedule, t))
			return false;
		output ^= code->extra[e].output;
		*state ^= code->extra[e].state;
	}
	*weight += (unsigned int)__builtin_popcount(output);
	return true;
}

struct paths {
	double count[MAX_PHASES][MAX_STATES][MAX_WEIGHT + 1];
};

/* Extends all @open paths by a step. Returns whether any are still open. */
static bool extend(const struct pufkey_code *code, struct paths *open, double *closed)
{
	struct paths next = { 0 };
	bool any = false;

	for (unsigned int i = 0; i < code->steps * MAX_STATES * (MAX_WEIGHT + 1); i++) {
		const unsigned int t = i % code->steps, from = i / code->steps % MAX_STATES;
		const unsigned int before = i / code->steps / MAX_STATES;
		const double count = open->count[t][from][before];

		for (u32 input = !from; count > 0 && input < 2U << code->extras; input++) {
			unsigned int weight = before;
			u32 to = from;

			if (!step(code, t, input, &to, &weight) || weight > MAX_WEIGHT)
				continue;
			if (to)
				next.count[(t + 1) % code->steps][to][weight] += count;
			else
				closed[weight] += count;
			any |= to != 0;
		}
	}
	*open = next;
	return any;
}

/* With @everywhere, paths start from all states, to find every silent cycle. */
static bool paths_end(const struct pufkey_code *code, bool everywhere, double *closed)
{
	struct paths open = { 0 };

	for (unsigned int t = 0; t < code->steps; t++)
		for (u32 s = 0; s < (everywhere ? 1U << code->memory : 1); s++)
			open.count[t][s][everywhere ? MAX_WEIGHT : 0] = 1;
	for (int i = 0; i < MAX_PHASES * MAX_STATES * (everywhere ? 1 : MAX_WEIGHT + 1) + 1; i++)
		if (!extend(code, &open, closed))
			return true;
	return false;
}

TEST(beast_and_checks_agree_with_a_plain_search)
{
	unsigned int seen[3] = { 0 };

	for (unsigned int number = 0; number < 600; number++) {
		double counts[MAX_WEIGHT + 1] = { 0 }, unused[MAX_WEIGHT + 1] = { 0 };
		struct lab_spectrum spectrum;
		struct lab_trellis trellis;
		struct pufkey_code code;
		enum lab_encoder verdict;
		bool no_silent_cycle;

		draw(&code, number, MAX_PHASES, number % 3);
		lab_trellis_init(&trellis, &code);
		verdict = lab_trellis_check(&trellis);
		seen[verdict]++;

		no_silent_cycle = paths_end(&code, true, unused);
		paths_end(&code, false, counts);
		assert_int_equal(verdict == LAB_ENCODER_RANK_DEFICIENT, counts[0] > 0);
		if (verdict != LAB_ENCODER_RANK_DEFICIENT)
			assert_int_equal(verdict == LAB_ENCODER_SOUND, no_silent_cycle);
		if (verdict != LAB_ENCODER_SOUND)
			continue;

		assert_int_equal(pufkey_code_rank(&code),
				 code.steps + pufkey_code_helper_bits(&code));
		spectrum = lab_beast(&trellis, MAX_WEIGHT - number % 2);
		for (unsigned int d = 0; d <= spectrum.max_weight; d++)
			assert_int_equal((u64)spectrum.count[d], (u64)counts[d]);
		lab_spectrum_free(&spectrum);
	}
	for (size_t i = 0; i < ARRAY_SIZE(seen); i++)
		assert_true(seen[i] > 20);
}

TEST(union_bound_counts_ties_as_asked)
{
	double counts[] = { 1, 0, 3, 5 };
	const struct lab_spectrum spectrum = { 3, counts };

	assert_within(lab_union_bound(&spectrum, 0.1, LAB_TIES_FAIL), 3 * 0.19 + 5 * 0.028, 1e-9);
	assert_within(lab_union_bound(&spectrum, 0.1, LAB_TIES_SPLIT), 3 * 0.1 + 5 * 0.028, 1e-9);
	assert_within(lab_union_noise(&spectrum, 0.44, LAB_TIES_SPLIT), 0.1, 1e-9);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(enumerator_counts_every_word),
		cmocka_unit_test(beast_and_checks_agree_with_a_plain_search),
		cmocka_unit_test(union_bound_counts_ties_as_asked),
	};

	return cmocka_run_group_tests(tests, lab_setup, NULL);
}
