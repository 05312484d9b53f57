// SPDX-License-Identifier: GPL-2.0
#include "pair_values.h"

#include <pufkey/bits.h>
#include <pufkey/front_sram.h>

bool pufkey_fit_pairs(struct pufkey_plan *plan, const struct pufkey_chip *chip,
		      const struct pufkey_request *request, double noise_to_beat)
{
	const struct pufkey_helper *helper = &plan->helper;
	const struct pufkey_code *code = &helper->code;
	const size_t pairs = helper->shape.puf_bits, together = code->width / code->outputs;
	const struct pufkey_run run = {
		(helper->offset_bytes - chip->start) / PUFKEY_BLOCK_BYTES,
		helper->window_bytes / PUFKEY_BLOCK_BYTES
	};
	const u8 *cells = pufkey_chip_cells(chip, run.first);
	float *mean = pufkey_alloc(2 * pairs, sizeof(*mean)), *majority = mean + pairs;
	u16 *ones = pufkey_alloc(8 * helper->window_bytes, sizeof(*ones));
	bool fits;

	pufkey_chip_tally(chip, run, ones);
	for (size_t pair = 0; pair < pairs; pair++) {
		const size_t a = pufkey_pair_cell(pair, helper->pair_shift);
		const size_t b = a + ((size_t)1 << helper->pair_shift);
		const size_t place = pufkey_symbol_place(code, (unsigned int)(pair / together)) +
				     pair % together * code->outputs * code->steps;

		mean[place] = (float)(ones[b] - ones[a]) / (float)chip->count;
		majority[place] = (float)pufkey_bit(cells, b) - (float)pufkey_bit(cells, a);
	}
	fits = pufkey_plan_fit(plan, mean, majority, request, noise_to_beat);
	pufkey_free(ones);
	pufkey_free(mean);
	return fits;
}
