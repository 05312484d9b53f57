/* SPDX-License-Identifier: GPL-2.0 */
/* The vector quantizer: from the PUF's bits to the inputs of a word of Cq. */
#ifndef PUFKEY_QUANTIZE_H
#define PUFKEY_QUANTIZE_H

#include <pufkey/wava.h>

/* The work in a step doubles with each extra input that is free in it. */
#define PUFKEY_MAX_FREE_EXTRAS 8

/*
 * Replaces the extra inputs so that Cq is the whole space, with no distortion.
 * That needs a generator with no factor in common with x^steps + 1, and
 * returns false if there is none. Another number of steps will do.
 */
bool pufkey_code_fill_space(struct pufkey_code *code);

struct pufkey_quantizer;

/*
 * Copies @code. NULL if it has more than PUFKEY_MAX_FREE_EXTRAS in a step and
 * is not from pufkey_code_fill_space(). A quantizer serves one thread.
 */
struct pufkey_quantizer *pufkey_quantizer_new(const struct pufkey_code *code,
					      enum pufkey_backend backend);
void pufkey_quantizer_free(struct pufkey_quantizer *quantizer);

/*
 * Finds @inputs whose codeword is near @word, and returns the distance.
 *
 * @dither is a private random u32 for each step. It keeps the tie rule from
 * favouring any input: for a uniform word, S is uniform and independent of W.
 */
unsigned int pufkey_quantize(struct pufkey_quantizer *quantizer,
			     const u32 *word, const u32 *dither, u32 *inputs);

#endif
