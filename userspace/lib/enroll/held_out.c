// SPDX-License-Identifier: GPL-2.0
#include "held_out.h"

#include <math.h>
#include <stdlib.h>

#include <pufkey/front_sram.h>

#include "lib/base/stats.h"

/* More would cost time, and not move the mean by a step of the margin. */
#define MAX_LEFT_OUT 16

struct candidate {
	double doubt;		/* by the other reads; the least doubtful are chosen */
	size_t index;
	double wrong;		/* in the read left out: 0, a half or 1 */
};

static int surest_first(const void *left, const void *right)
{
	const struct candidate *a = left, *b = right;

	if (a->doubt != b->doubt)
		return a->doubt < b->doubt ? -1 : 1;
	return a->index < b->index ? -1 : 1;
}

static double share_wrong(struct candidate *list, size_t count, const struct pufkey_helper *helper)
{
	const size_t bits = pufkey_min(count, pufkey_code_puf_bits(&helper->code));
	double wrong = 0;

	if (helper->mask)
		qsort(list, count, sizeof(*list), surest_first);
	for (size_t i = 0; i < bits; i++)
		wrong += list[i].wrong;
	return bits ? wrong / (double)bits : 0.5;
}

struct vote {
	u32 value, dissent;
	bool wrong;
};

/* The vote of all reads but @out on a @cell of the window, in which @ones of all have a 1. */
static struct vote vote_without(const struct pufkey_chip *chip, size_t out, size_t offset,
				size_t cell, size_t ones)
{
	const u32 own = pufkey_bit(chip->read[out]->data + offset, cell);
	const size_t zeros = chip->count - 1 - (ones -= own);
	const u32 value = ones == zeros ? pufkey_bit(chip->read[!out]->data + offset, cell) :
					  ones > zeros;

	return (struct vote){ value, (u32)pufkey_min(ones, zeros), value != own };
}

static size_t list_cells(struct candidate *list, const struct pufkey_helper *helper,
			 const struct pufkey_chip *chip, const u16 *ones, size_t out)
{
	const bool paired = helper->front_end == PUFKEY_FRONT_PAIRS;
	const size_t distance = paired ? (size_t)1 << helper->pair_shift : 0;
	const size_t offset = helper->offset_bytes;
	size_t count = 0;

	for (size_t i = 0;; i++) {
		const size_t cell = paired ? pufkey_pair_cell(i, helper->pair_shift) : i;
		struct vote a, b;

		if (cell + distance >= 8 * helper->window_bytes)
			return count;
		a = vote_without(chip, out, offset, cell, ones[cell]);
		b = vote_without(chip, out, offset, cell + distance, ones[cell + distance]);
		if (!paired || a.value != b.value)
			list[count++] = (struct candidate){
				a.dissent + b.dissent, i, (a.wrong + b.wrong) / 2.0
			};
	}
}

double pufkey_held_out_memory(const struct pufkey_helper *helper, const struct pufkey_chip *chip)
{
	const struct pufkey_run window = {
		(helper->offset_bytes - chip->start) / PUFKEY_BLOCK_BYTES,
		helper->window_bytes / PUFKEY_BLOCK_BYTES
	};
	struct candidate *list = pufkey_alloc(8 * helper->window_bytes, sizeof(*list));
	u16 *ones = pufkey_alloc(8 * helper->window_bytes, sizeof(*ones));
	const size_t turns = pufkey_min(chip->count, MAX_LEFT_OUT);
	double sum = 0;

	pufkey_chip_tally(chip, window, ones);
	for (size_t turn = 0; turn < turns; turn++) {
		const size_t out = turn * chip->count / turns;

		sum += share_wrong(list, list_cells(list, helper, chip, ones, out), helper);
	}
	pufkey_free(ones);
	pufkey_free(list);
	return sum / (double)turns;
}

double pufkey_held_out_counts(const struct pufkey_helper *helper,
			      const struct pufkey_counts *counts)
{
	struct candidate *list = pufkey_alloc(counts->entries, sizeof(*list));
	double *mean = pufkey_alloc(counts->entries, sizeof(*mean));
	const size_t samples = counts->chip.count;
	const size_t turns = pufkey_min(samples, MAX_LEFT_OUT);
	double sum = 0;

	pufkey_counts_mean(counts, mean);
	for (size_t turn = 0; turn < turns; turn++) {
		const double *own = pufkey_counts_sample(counts, turn * samples / turns)->deviation;

		for (size_t e = 0; e < counts->entries; e++) {
			const double others = mean[e] * (double)samples - own[e];

			list[e] = (struct candidate){ -fabs(others), e, (others < 0) != (own[e] < 0) };
		}
		sum += share_wrong(list, counts->entries, helper);
	}
	pufkey_free(mean);
	pufkey_free(list);
	return sum / (double)turns;
}
