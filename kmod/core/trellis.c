// SPDX-License-Identifier: GPL-2.0
#include <pufkey/bits.h>

#include "trellis.h"

/* labels[i] = the label of register i * @unit, built up by linearity. */
static void fill_labels(u8 *labels, size_t count,
			const struct pufkey_code *code, size_t unit)
{
	labels[0] = 0;
	for (size_t bit = 1; bit < count; bit *= 2) {
		const u8 label = (u8)pufkey_code_label(code, (u32)(bit * unit));

		for (size_t i = 0; i < bit; i++)
			labels[bit + i] = labels[i] ^ label;
	}
}

void pufkey_trellis_init(struct pufkey_trellis *trellis,
			 const struct pufkey_code *code, size_t vector_bytes)
{
	trellis->states = (size_t)1 << code->memory;
	trellis->complement = (u8)((1U << code->outputs) - 1);
	fill_labels(trellis->lane_labels, vector_bytes, code, 2);
	fill_labels(trellis->vector_labels, trellis->states / 2 / vector_bytes,
		    code, 2 * vector_bytes);
}

/*
 * cost(label) = sum of max(-y[i], 0) + sum of y[i] over the label's set bits.
 * Eight labels at once: each constant has a 1 in the bytes whose label has bit
 * i. A negative y borrows between bytes, but every byte's total is positive.
 */
void pufkey_trellis_costs(const struct pufkey_soft *soft,
			  struct pufkey_costs *costs, size_t steps)
{
	for (size_t t = 0; t < steps; t++) {
		const s8 *y = soft[t].output;
		const u32 all = pufkey_load32((const u8 *)y);
		const u32 signs = (all >> 7) & 0x01010101;
		const u32 negatives = (~all & signs * 0xff) + signs;
		const u64 base = (negatives * 0x01010101) >> 24;
		const u64 low = base * 0x0101010101010101ULL +
				(u64)y[0] * 0x0100010001000100ULL +
				(u64)y[1] * 0x0101000001010000ULL +
				(u64)y[2] * 0x0101010100000000ULL;

		pufkey_store64(costs[t].of, low);
		pufkey_store64(costs[t].of + 8,
			       low + (u64)y[3] * 0x0101010101010101ULL);
	}
}
