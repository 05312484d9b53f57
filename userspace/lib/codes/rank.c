// SPDX-License-Identifier: GPL-2.0
/* The rank of a code's generator matrix, by Gaussian elimination. */
#include "rank.h"

#include <stdlib.h>

#include <pufkey/bits.h>

#include "lib/base/memory.h"

/* Returns whether @word was independent of @basis, which then includes it. */
static bool add_to_basis(const struct pufkey_code *code, u32 *basis, u32 *word)
{
	const size_t steps = code->steps;

	for (size_t t = 0; t < steps; t++) {
		while (word[t]) {
			const size_t pivot = t * code->width +
					     (size_t)__builtin_ctz(word[t]);
			u32 *row = basis + pivot * steps;

			if (!row[t]) {
				memcpy(row, word, steps * sizeof(*row));
				return true;
			}
			for (size_t i = t; i < steps; i++)
				word[i] ^= row[i];
		}
	}
	return false;
}

unsigned int pufkey_code_rank(const struct pufkey_code *code)
{
	u32 *basis = pufkey_alloc((size_t)pufkey_code_puf_bits(code) *
				  code->steps, sizeof(*basis));
	u32 inputs[PUFKEY_MAX_STEPS] = { 0 }, word[PUFKEY_MAX_STEPS];
	unsigned int rank = 0;

	for (unsigned int i = 0; i <= code->extras; i++) {
		for (unsigned int t = 0; t < code->steps; t++) {
			if (i && !pufkey_bit(code->extra[i - 1].schedule, t))
				continue;
			inputs[t] = 1U << i;
			pufkey_code_encode(code, inputs, word);
			inputs[t] = 0;
			rank += add_to_basis(code, basis, word);
		}
	}
	pufkey_free(basis);
	return rank;
}
