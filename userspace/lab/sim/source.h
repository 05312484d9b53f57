/* SPDX-License-Identifier: GPL-2.0 */
/* A uniform source, enrolled by the product's quantizer. */
#ifndef LAB_SOURCE_H
#define LAB_SOURCE_H

#include "lib/quantize/quantize.h"

#include "../random.h"

struct lab_enrollment {
	u32 word[PUFKEY_MAX_STEPS];
	u32 inputs[PUFKEY_MAX_STEPS];
	unsigned int distance;
};

/* Can pufkey_quantizer_new() take @code? The two below need that. */
bool lab_quantizable(const struct pufkey_code *code);

struct pufkey_quantizer *lab_quantizer(const struct pufkey_code *code);

void lab_enroll(struct pufkey_quantizer *quantizer,
		const struct pufkey_code *code, bool with_dither,
		struct lab_random *random, struct lab_enrollment *enrollment);

#endif
