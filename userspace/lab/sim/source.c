// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "source.h"

bool lab_quantizable(const struct pufkey_code *code)
{
	struct pufkey_quantizer *quantizer =
		pufkey_quantizer_new(code, pufkey_backend_best());

	if (!quantizer)
		return false;
	pufkey_quantizer_free(quantizer);
	return true;
}

struct pufkey_quantizer *lab_quantizer(const struct pufkey_code *code)
{
	struct pufkey_quantizer *quantizer =
		pufkey_quantizer_new(code, pufkey_backend_best());

	if (!quantizer)
		abort();
	return quantizer;
}

void lab_enroll(struct pufkey_quantizer *quantizer,
		const struct pufkey_code *code, bool with_dither,
		struct lab_random *random, struct lab_enrollment *enrollment)
{
	u32 dither[PUFKEY_MAX_STEPS];

	for (unsigned int t = 0; t < code->steps; t++) {
		const u64 bits = lab_random_u64(random);

		enrollment->word[t] = (u32)(bits >> (64 - code->width));
		dither[t] = with_dither ? (u32)bits : 0;
	}
	enrollment->distance = pufkey_quantize(quantizer, enrollment->word,
					       dither, enrollment->inputs);
}
