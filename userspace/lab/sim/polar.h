/* SPDX-License-Identifier: GPL-2.0 */
/* Nested polar codes, the paper's baseline. For comparison only. */
#ifndef LAB_POLAR_H
#define LAB_POLAR_H

#include "../vector.h"

#define LAB_POLAR_SECRET_BITS	128
#define LAB_POLAR_MAX_LENGTH	1024
#define LAB_POLAR_LIST		LAB_LANES

/* Entry i counts the free inputs before input i. */
struct lab_polar_inputs {
	u16 before[LAB_POLAR_MAX_LENGTH + 1];
};

struct lab_polar {
	unsigned int length;
	unsigned int helper_bits;
	struct lab_polar_inputs secret;		/* Cs */
	struct lab_polar_inputs quantizer;	/* Cq */
};

/* @length is 512 or 1024, and has room for the secret and the helper bits. */
void lab_polar_init(struct lab_polar *polar, unsigned int length,
		    unsigned int helper_bits);

struct lab_polar_decoder {
	const struct lab_polar_inputs *inputs;
	lab_lanes metric;
	lab_lanes soft[2 * LAB_POLAR_MAX_LENGTH];
	lab_lanes word[LAB_POLAR_MAX_LENGTH];
};

/* From soft @bits to a near codeword, also as +1 and -1. Frozen inputs are 0. */
void lab_polar_decode(struct lab_polar_decoder *decoder,
		      const struct lab_polar_inputs *inputs, unsigned int length,
		      const s8 *bits, s8 *codeword);

#endif
