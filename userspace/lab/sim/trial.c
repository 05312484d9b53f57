// SPDX-License-Identifier: GPL-2.0
/*
 * One trial of a convolutional code, with the product's quantizer, decoder and
 * distance check. Comparing secrets stands in for checking the tag.
 */
#include <stdlib.h>

#include <pufkey/bits.h>
#include <pufkey/soft.h>
#include <pufkey/wava_list.h>

#include "burst.h"
#include "experiment.h"
#include "source.h"

struct bench {
	const struct lab_experiment *experiment;
	const struct pufkey_code *code;
	struct pufkey_quantizer *quantizer;
	struct pufkey_wava *wava;
	struct lab_bursts bursts;
	s32 limit;

	struct lab_enrollment enrolled;
	u32 codeword[PUFKEY_MAX_STEPS];
	u32 offset[PUFKEY_MAX_STEPS];
	u8 secret[PUFKEY_MAX_SECRET_BYTES];
	u8 guess[PUFKEY_MAX_LIST][PUFKEY_MAX_SECRET_BYTES];
	s8 bits[PUFKEY_MAX_PUF_BITS];
	struct pufkey_soft soft[PUFKEY_MAX_STEPS];
};

static void enroll(struct bench *bench, struct lab_random *random)
{
	struct lab_enrollment *enrolled = &bench->enrolled;
	const struct pufkey_code *code = bench->code;
	u32 helper_inputs[PUFKEY_MAX_STEPS];

	if (bench->quantizer)
		lab_enroll(bench->quantizer, code, true, random, enrolled);
	else
		for (unsigned int t = 0; t < code->steps; t++)
			enrolled->inputs[t] = lab_random_bits(random, 1);

	memset(bench->secret, 0, sizeof(bench->secret));
	for (unsigned int t = 0; t < code->steps; t++) {
		pufkey_bit_or(bench->secret, t, enrolled->inputs[t] & 1);
		helper_inputs[t] = enrolled->inputs[t] & ~1U;
	}
	pufkey_code_encode(code, enrolled->inputs, bench->codeword);
	if (bench->quantizer)
		pufkey_code_encode(code, helper_inputs, bench->offset);
	else
		memcpy(enrolled->word, bench->codeword, sizeof(enrolled->word));
}

/* One flipped cell erases a pair, and two invert it. */
static void disturb_pairs(struct lab_random *random, double noise, s8 *bits,
			  size_t count)
{
	const double touched = noise * (2 - noise);

	for (size_t i = lab_random_gap(random, touched); i < count;
	     i += 1 + lab_random_gap(random, touched))
		bits[i] = (s8)(lab_random_unit(random) * touched <= noise * noise ?
				       -bits[i] : 0);
}

/* Returns the read's weight: 1, unless sampling by importance. */
static double read_again(struct bench *bench, struct lab_random *random)
{
	const struct lab_experiment *experiment = bench->experiment;
	const size_t steps = bench->code->steps, width = bench->code->width;
	u32 *word = bench->enrolled.word;
	double weight = 1;

	if (experiment->aim > 0)
		weight = lab_bursts_disturb(&bench->bursts, bench->codeword,
					    random, word);
	for (size_t i = 0; i < width; i++)
		for (size_t t = 0; t < steps; t++)
			bench->bits[i * steps + t] = (s8)(1 - 2 * (int)(word[t] >> i & 1));

	if (experiment->channel == LAB_PAIRS)
		disturb_pairs(random, experiment->noise, bench->bits, steps * width);
	else if (experiment->aim == 0)
		lab_random_flip(random, experiment->noise, bench->bits, steps * width);
	return weight;
}

/* The secret's place among the guesses, or the list's size if there is no key. */
static unsigned int reconstruct(struct bench *bench)
{
	const unsigned int list_size = bench->experiment->design->list_size;
	const struct pufkey_code *code = bench->code;

	if (pufkey_soft_correlate(code, bench->bits, bench->codeword) < bench->limit)
		return list_size;

	pufkey_soft_combine(code, bench->bits, bench->offset, bench->soft);
	pufkey_wava_decode(bench->wava, bench->soft, bench->guess[0]);
	for (unsigned int i = 0; i < list_size; i++) {
		if (i == 1)
			pufkey_wava_runners_up(bench->wava, &bench->guess[1]);
		if (!memcmp(bench->guess[i], bench->secret, code->steps / 8))
			return i;
	}
	return list_size;
}

static void count_failure(u64 *count, struct lab_weight *total, double weight)
{
	++*count;
	total->sum += weight;
	total->squares += weight * weight;
}

static void run_trial(struct bench *bench, u64 number, struct lab_tally *tally)
{
	const struct lab_experiment *experiment = bench->experiment;
	struct lab_random random =
		lab_random_at(experiment->seed, experiment->stream, number);
	unsigned int place;
	double weight;

	enroll(bench, &random);
	tally->distortion_bits += bench->enrolled.distance;
	if (experiment->channel == LAB_QUANTIZE_ONLY)
		return;

	weight = read_again(bench, &random);
	place = reconstruct(bench);
	if (place)
		count_failure(&tally->first_wrong, &tally->first_weight, weight);
	if (place == experiment->design->list_size)
		count_failure(&tally->failures, &tally->weight, weight);
}

void lab_convolutional_trials(const struct lab_experiment *experiment, u64 first,
			      u64 count, struct lab_tally *tally)
{
	const unsigned int list_size = experiment->design->list_size;
	const struct pufkey_code *code = &experiment->design->code;
	void *scratch = pufkey_alloc(1, pufkey_wava_bytes(code, list_size));
	struct bench *bench = pufkey_alloc(1, sizeof(*bench));

	bench->experiment = experiment;
	bench->code = code;
	bench->wava = pufkey_wava_init(scratch, code, list_size, pufkey_backend_best());
	bench->limit = pufkey_soft_limit(pufkey_code_puf_bits(code));
	if (experiment->channel != LAB_PLAIN)
		bench->quantizer = lab_quantizer(code);
	if (experiment->aim > 0)
		lab_bursts_init(&bench->bursts, code, experiment->noise,
				experiment->aim);

	for (u64 i = 0; i < count; i++)
		run_trial(bench, first + i, tally);

	if (bench->quantizer)
		pufkey_quantizer_free(bench->quantizer);
	pufkey_free(bench);
	pufkey_free(scratch);
}
