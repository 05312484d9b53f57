// SPDX-License-Identifier: GPL-2.0
/*
 * Near copies at any distance, in linear time. A noisy copy still has some
 * 32-bit words intact. So remember where each aligned word last stood, look up
 * the word at every bit offset, and on a match follow the two strings in both
 * directions for as long as they correlate.
 */
#include "repeats.h"

#include <stdlib.h>

#include "lib/base/stats.h"

#define SPAN_BITS	((size_t)2 * PUFKEY_BLOCK_BITS)
/* Over 11 standard deviations to start on, and 8 to go on. */
#define START		0.7
#define GO_ON		0.5
/* Stripes of bias correlate too. Where noise shows, a copy must beat the strongest of them. */
#define NOISY_START	0.85
#define NOISY_GO_ON	0.7

static double likeness(const u8 *cells, size_t at, size_t lag)
{
	size_t ones_a = 0, ones_b = 0, both = 0;

	for (size_t bit = at; bit < at + SPAN_BITS; bit += 64) {
		const u64 a = pufkey_word_at(cells, bit);
		const u64 b = pufkey_word_at(cells, bit + lag);

		ones_a += pufkey_weight(a);
		ones_b += pufkey_weight(b);
		both += pufkey_weight(a & b);
	}
	return pufkey_correlation(SPAN_BITS, ones_a, ones_b, both);
}

static void mark_bits(struct pufkey_chip *chip, size_t from, size_t to,
		      size_t lag)
{
	const size_t first = from / PUFKEY_BLOCK_BITS;
	const struct pufkey_run run = {
		first, DIV_ROUND_UP(to, PUFKEY_BLOCK_BITS) - first
	};

	pufkey_chip_mark(chip, run, PUFKEY_FAULT_REPEATING, lag);
}

/* Do cells flip in the middle of the span from bit @at? */
static bool is_noisy(const struct pufkey_chip *chip, size_t at)
{
	return chip->block[(at + SPAN_BITS / 2) / PUFKEY_BLOCK_BITS].unstable;
}

/* Returns the bit at which the copy ends, or 0 if there is none. */
static size_t follow(struct pufkey_chip *chip, size_t at, size_t lag,
		     size_t earliest)
{
	const size_t last = chip->blocks * PUFKEY_BLOCK_BITS - SPAN_BITS - lag;
	const u8 *cells = pufkey_chip_cells(chip, 0);
	const bool noisy = is_noisy(chip, at) && is_noisy(chip, at + lag);
	const double go_on = noisy ? NOISY_GO_ON : GO_ON;
	size_t from = at, to = at;

	if (likeness(cells, at, lag) < (noisy ? NOISY_START : START))
		return 0;
	while (from >= 64 && from + lag > earliest &&
	       likeness(cells, from - 64, lag) > go_on)
		from -= 64;
	while (to + 64 <= last && likeness(cells, to + 64, lag) > go_on)
		to += 64;
	to += SPAN_BITS;
	mark_bits(chip, from, to, lag);
	mark_bits(chip, from + lag, to + lag, lag);
	return to + lag;
}

void pufkey_repeats_find(struct pufkey_chip *chip)
{
	const size_t bits = chip->blocks * PUFKEY_BLOCK_BITS;
	const u8 *cells = pufkey_chip_cells(chip, 0);
	const size_t slots = bits / 16;
	struct {
		u32 word;
		u32 place;	/* its index plus one */
	} *seen = pufkey_alloc(slots, sizeof(*seen));
	size_t covered = 0;

	for (size_t bit = 0; bit + SPAN_BITS <= bits; bit++) {
		const u32 word = (u32)pufkey_word_at(cells, bit);
		const size_t slot = (size_t)((u64)(word * 0x9e3779b1U) * slots >> 32);
		const enum pufkey_fault fault =
			chip->block[bit / PUFKEY_BLOCK_BITS].fault;

		if (fault != PUFKEY_HEALTHY && fault != PUFKEY_FAULT_REPEATING)
			continue;
		if (bit >= covered && seen[slot].place && seen[slot].word == word) {
			const size_t at = (size_t)(seen[slot].place - 1) * 32;
			const size_t end = follow(chip, at, bit - at, covered);

			covered = end ? end : covered;
		}
		if (!(bit % 32)) {
			seen[slot].word = word;
			seen[slot].place = (u32)(bit / 32 + 1);
		}
	}
	pufkey_free(seen);
}
