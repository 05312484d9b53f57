// SPDX-License-Identifier: GPL-2.0
/* Counts failures with the product's own quantizer, decoder, list and distance check. */
#include "boots.h"

#include <pufkey/soft.h>
#include <pufkey/wava_list.h>

#include "lib/base/memory.h"
#include "rare.h"

struct bench {
	struct pufkey_fit fit;
	struct pufkey_wava *wava;
	unsigned int list_size;
	u8 dither[PUFKEY_MAX_SECRET_BYTES], wanted[PUFKEY_MAX_SECRET_BYTES];
	u8 guess[PUFKEY_MAX_LIST][PUFKEY_MAX_SECRET_BYTES];
	u32 inputs[PUFKEY_MAX_STEPS], word[PUFKEY_MAX_STEPS], wanted_word[PUFKEY_MAX_STEPS];
	struct pufkey_soft soft[PUFKEY_MAX_STEPS], layers[PUFKEY_MAX_LAYERS * PUFKEY_MAX_STEPS];
	s8 bits[PUFKEY_MAX_LAYERS * PUFKEY_MAX_PUF_BITS];
};

/* Draws the decoder's dither, and encodes what it should then find. */
static void draw_wanted(struct bench *b, struct lab_random *random)
{
	const struct pufkey_code *code = &b->fit.code;

	for (size_t i = 0; i < code->steps / 8; i++) {
		b->dither[i] = (u8)lab_random_bits(random, 8);
		b->wanted[i] = b->dither[i] ^ b->fit.word.secret[i];
	}
	pufkey_code_join(code, b->wanted, NULL, b->inputs);
	pufkey_code_encode(code, b->inputs, b->wanted_word);
}

static void draw_rare(struct bench *b, struct lab_rare *rare, struct lab_random *random)
{
	lab_rare_boot(rare, random, b->soft);
	for (unsigned int t = 0; t < b->fit.code.steps; t++)
		for (unsigned int i = 0; i < b->fit.code.outputs; i++)
			if (b->wanted_word[t] >> i & 1)
				b->soft[t].output[i] = (s8)-b->soft[t].output[i];
}

/* Returns the place of the secret in the list, or its length if there is no key. */
static unsigned int decode(struct bench *b)
{
	const struct pufkey_code *code = &b->fit.code;
	unsigned int place = 0;

	if (!pufkey_soft_close(code, b->soft, b->wanted_word))
		return b->list_size;
	pufkey_wava_decode(b->wava, b->soft, b->guess[0]);
	while (place < b->list_size && memcmp(b->guess[place], b->wanted, code->steps / 8) != 0)
		if (!place++)
			pufkey_wava_runners_up(b->wava, b->guess + 1);
	return place;
}

static void boot(struct bench *b, const struct lab_chip *chip, const struct lab_boots *experiment,
		 size_t index, struct lab_boots_result *result)
{
	const struct lab_family_source *source = &experiment->source;
	void *scratch = pufkey_alloc(pufkey_wava_bytes(&b->fit.code, b->list_size), 1);
	struct lab_random random = lab_random_at(source->seed, LAB_STREAM_BOOTS, index);
	struct lab_rare *rare = experiment->estimate ?
				lab_rare_new(&source->family, &b->fit, source->noise) : NULL;

	b->wava = pufkey_wava_init(scratch, &b->fit.code, b->list_size, pufkey_backend_best());
	for (u64 i = 0; i < experiment->boots; i++) {
		unsigned int place;

		draw_wanted(b, &random);
		if (rare) {
			draw_rare(b, rare, &random);
		} else {
			lab_chip_boot(chip, source, &random, b->bits);
			pufkey_soft_gather(&b->fit.code, b->bits, b->dither, b->fit.word.helper_bits,
					   b->inputs, b->word, b->layers, b->soft);
		}
		place = decode(b);
		result->first_guess_failures += place > 0;
		result->failures += place == b->list_size;
		if (rare && place == b->list_size) {
			const double weight = lab_rare_weight(rare);

			result->weights += weight;
			result->squares += weight * weight;
		}
	}
	if (rare)
		lab_rare_free(rare);
	pufkey_free(scratch);
}

void lab_boots_run(const void *context, size_t index, void *to)
{
	const struct lab_boots *experiment = context;
	const struct lab_family_source *source = &experiment->source;
	struct lab_chip *chip = lab_chip_new(source, index);
	struct bench *b = pufkey_alloc(1, sizeof(*b));
	struct lab_boots_result *result = to;

	chip->cells.tries = experiment->tries;
	b->list_size = source->family.list_size;
	if (source->shape.helper_bytes)
		pufkey_fit_exact(&b->fit, &chip->cells, source->shape.helper_bytes,
				 experiment->design_noise, 0);
	else
		pufkey_fit_noise(&b->fit, &chip->cells, experiment->design_noise);
	result->helper_bytes = b->fit.shape.helper_bytes;
	if (result->helper_bytes) {
		result->bound = pufkey_sums_bound(&source->family, &b->fit.code, &b->fit.sums,
						  source->noise, NULL);
		boot(b, chip, experiment, index, result);
	}
	pufkey_free(b);
	lab_chip_free(chip);
}
