// SPDX-License-Identifier: GPL-2.0
/* The decoder, as the kernel compiles it and inside its SIMD sections. */
#include <linux/prandom.h>
#include <pufkey/wava.h>
#include <pufkey/wava_list.h>

#include "support.h"

#define STEPS		128
#define LIST_SIZE	4

struct trial {
	struct pufkey_code code;
	struct rnd_state random;
	u8 secret[PUFKEY_MAX_SECRET_BYTES];
	u32 inputs[STEPS], word[STEPS];
	struct pufkey_soft soft[STEPS];
	u8 found[PUFKEY_BACKEND_COUNT][LIST_SIZE][PUFKEY_MAX_SECRET_BYTES];
};

struct mother {
	unsigned int memory, outputs;
	u16 generators[PUFKEY_MAX_OUTPUTS];
};

static const struct mother mothers[] = {
	{ 6, 2, { 0133, 0171 } },
	{ 6, 4, { 0135, 0135, 0147, 0163 } },
	{ 8, 3, { 0575, 0623, 0727 } },
	{ 11, 3, { 04325, 05747, 06731 } },
};

static void name_mother(const struct mother *mother, char *name)
{
	snprintf(name, KUNIT_PARAM_DESC_SIZE, "memory %u, rate 1/%u",
		 mother->memory, mother->outputs);
}

KUNIT_ARRAY_PARAM(mother, mothers, name_mother);

static struct trial *new_trial(struct kunit *test)
{
	const struct mother *mother = test->param_value;
	struct trial *trial = test_alloc(test, sizeof(*trial));

	trial->code.steps = STEPS;
	trial->code.memory = mother->memory;
	trial->code.outputs = mother->outputs;
	trial->code.width = mother->outputs;
	memcpy(trial->code.generators, mother->generators,
	       sizeof(mother->generators));
	KUNIT_ASSERT_TRUE(test, pufkey_code_valid(&trial->code));
	prandom_seed_state(&trial->random, mother->memory);
	return trial;
}

/* A random codeword, with @percent of its bits wrong and as many erased. */
static void transmit(struct trial *trial, unsigned int percent)
{
	unsigned int t, i;

	prandom_bytes_state(&trial->random, trial->secret, STEPS / 8);
	pufkey_code_join(&trial->code, trial->secret, NULL, trial->inputs);
	pufkey_code_encode(&trial->code, trial->inputs, trial->word);
	for (t = 0; t < STEPS; t++) {
		for (i = 0; i < trial->code.outputs; i++) {
			const u32 draw = prandom_u32_state(&trial->random) % 100;
			const s8 sent = trial->word[t] & BIT(i) ? -1 : 1;

			trial->soft[t].output[i] = draw < percent ? -sent :
						   draw < 2 * percent ? 0 : sent;
		}
	}
}

/* The scratch is exact and misaligned, so that KASAN sees any overrun. */
static void decode(struct kunit *test, struct trial *trial, enum pufkey_backend backend)
{
	u8 *scratch = kvmalloc(pufkey_wava_bytes(&trial->code, LIST_SIZE) + 1,
			       GFP_KERNEL);
	struct pufkey_wava *wava;

	KUNIT_ASSERT_NOT_NULL(test, scratch);
	wava = pufkey_wava_init(scratch + 1, &trial->code, LIST_SIZE, backend);
	pufkey_wava_decode(wava, trial->soft, trial->found[backend][0]);
	pufkey_wava_runners_up(wava, trial->found[backend] + 1);
	kvfree(scratch);
}

static void errors_and_erasures_are_corrected(struct kunit *test)
{
	const enum pufkey_backend backend = pufkey_backend_best();
	struct trial *trial = new_trial(test);

	transmit(trial, 2);
	decode(test, trial, backend);
	KUNIT_EXPECT_MEMEQ(test, trial->found[backend][0], trial->secret, STEPS / 8);
}

/* At 33% the input is pure noise, and ties abound. */
static void every_backend_agrees_with_the_portable_one(struct kunit *test)
{
	struct trial *trial = new_trial(test);
	enum pufkey_backend backend;
	unsigned int percent;

	if (pufkey_backend_best() == PUFKEY_BACKEND_PORTABLE)
		kunit_skip(test, "this CPU has no vector backend");
	for (percent = 0; percent <= 33; percent += 11) {
		transmit(trial, percent);
		for (backend = 0; backend < PUFKEY_BACKEND_COUNT; backend++) {
			if (!pufkey_backend_usable(backend))
				continue;
			decode(test, trial, backend);
			KUNIT_EXPECT_MEMEQ_MSG(test, trial->found[backend],
					       trial->found[PUFKEY_BACKEND_PORTABLE],
					       sizeof(trial->found[backend]),
					       "%s at %u%%",
					       pufkey_backend_name(backend), percent);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(errors_and_erasures_are_corrected, mother_gen_params),
	KUNIT_CASE_PARAM(every_backend_agrees_with_the_portable_one,
			 mother_gen_params),
	{}
};

static struct kunit_suite decoder_suite = {
	.name = "pufkey-decoder",
	.test_cases = cases,
};
kunit_test_suite(decoder_suite);
