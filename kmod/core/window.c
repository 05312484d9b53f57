// SPDX-License-Identifier: GPL-2.0
/*
 * A refusal is for good, so no test here assumes that cells are unbiased, or knows
 * where stripes lie. The first two hold for any cells with 12% to 88% ones. The others
 * assume only what the strength does: that the two cells of a pair could as well be
 * swapped. Documentation/assessment.rst gives the measured rates.
 *
 * Each test returns a mask, which is set if the window fails it.
 */
#include <pufkey/bits.h>
#include <pufkey/ct.h>
#include <pufkey/front_sram.h>
#include <pufkey/window.h>

#define WORD_BYTES	8
#define WORD_SHIFT	6

#define TEXT_BYTES	64
#define TEXT_PRINTABLE	62

/* In halfwords. By chance, the score climbs to the limit from one start in 10^8. */
#define RECENT		128
#define ECHO_PENALTY	3
#define ECHO_LIMIT	30

/* In words, but for the first. */
#define MAX_CELL_LAG	32
#define MAX_LAG		256
#define MAX_PERIOD	32
/*
 * The correlations, in 1/256, that sound chips have: with the next row of cells, and
 * with all the rows of a column. Chance may add 4.5 standard deviations to those.
 */
#define ROW_TOLERANCE		16
#define COLUMN_TOLERANCE	3
#define DEVIATIONS_SQUARED	20

struct cells {
	const u8 *data;
	size_t words;
	unsigned int shift;
};

/* Of the pairs that were compared and both differ, how many have opposite signs. */
struct likeness {
	u32 compared, opposite;
};

/* The cells of a word whose number lacks the bit 1 << index. */
static const u64 lower_cells[WORD_SHIFT] = {
	0x5555555555555555ULL, 0x3333333333333333ULL, 0x0f0f0f0f0f0f0f0fULL,
	0x00ff00ff00ff00ffULL, 0x0000ffff0000ffffULL, 0x00000000ffffffffULL,
};

static u64 word_at(const struct cells *cells, size_t word)
{
	return pufkey_load64(cells->data + word * WORD_BYTES);
}

/* For each cell of a word, the other cell of its pair. */
static u64 partners(const struct cells *cells, size_t word)
{
	const unsigned int shift = cells->shift;
	const u64 own = word_at(cells, word);

	if (shift >= WORD_SHIFT)
		return word_at(cells, word ^ (size_t)1 << (shift - WORD_SHIFT));
	return (own >> (1 << shift) & lower_cells[shift]) | (own & lower_cells[shift]) << (1 << shift);
}

/* The first cells of those pairs in a word that differ. */
static u64 differing(const struct cells *cells, size_t word)
{
	const u64 unequal = word_at(cells, word) ^ partners(cells, word);

	if (cells->shift < WORD_SHIFT)
		return unequal & lower_cells[cells->shift];
	return word >> (cells->shift - WORD_SHIFT) & 1 ? 0 : unequal;
}

/* Fills and pointers: @limit of a word's 64 bits keep their value through so many @rows. */
static u32 has_stuck_bits(const struct cells *cells, size_t rows, u32 limit)
{
	u32 found = 0;

	for (size_t first = 0; first + rows <= cells->words; first++) {
		u64 changed = 0;

		for (size_t row = 1; row < rows; row++)
			changed |= word_at(cells, first) ^ word_at(cells, first + row);
		found |= ~ct_less(ct_weight(~changed), limit);
	}
	return found;
}

static u32 printable(u32 byte)
{
	return ((ct_less(byte, 0x7f) & ~ct_less(byte, ' ')) | ct_equal(byte, '\t') |
		ct_equal(byte, '\n') | ct_equal(byte, '\r')) & 1;
}

static u32 has_text(const struct cells *cells)
{
	u32 count = 0, found = 0;

	for (size_t i = 0; i < cells->words * WORD_BYTES; i++) {
		count += printable(cells->data[i]);
		if (i >= TEXT_BYTES)
			count -= printable(cells->data[i - TEXT_BYTES]);
		found |= ~ct_less(count, TEXT_PRINTABLE);
	}
	return found;
}

/* A mask: is @value among the halfwords just before number @at? */
static u32 is_recent(const struct cells *cells, size_t at, u32 value)
{
	u32 found = 0;

	for (size_t i = at > RECENT ? at - RECENT : 0; i < at; i++)
		found |= ct_is_zero(value ^ (cells->data[2 * i] | cells->data[2 * i + 1] << 8));
	return found;
}

/*
 * Code and data use the same halfwords again and again. So do biased cells, but there a
 * halfword's twin, in which half of the pairs are swapped, is just as likely to have come
 * before. The score rises when only the halfword has, and falls when only its twin has.
 */
static u32 has_echoes(const struct cells *cells)
{
	const u64 swapped = lower_cells[!cells->shift];
	u32 score = 0, found = 0;

	for (size_t word = 0; word < cells->words; word++) {
		u64 own = word_at(cells, word);
		u64 twin = (own & ~swapped) | (partners(cells, word) & swapped);

		for (size_t at = 4 * word; at < 4 * word + 4; at++, own >>= 16, twin >>= 16) {
			const u32 own_came = is_recent(cells, at, (u16)own);
			const u32 twin_came = is_recent(cells, at, (u16)twin);

			score += own_came & ~twin_came & 1;
			score -= ct_min(score, twin_came & ~own_came & ECHO_PENALTY);
			found |= ~ct_less(score, ECHO_LIMIT);
		}
	}
	return found;
}

/* Compares each pair with the one that lies @words and @bits further on. */
static struct likeness compare(const struct cells *cells, size_t words, unsigned int bits)
{
	struct likeness likeness = { 0, 0 };

	for (size_t a = 0, b = words; b < cells->words; a++, b++) {
		const u64 both = differing(cells, a) & (differing(cells, b) >> bits);

		likeness.compared += ct_weight(both);
		likeness.opposite += ct_weight(both & (word_at(cells, a) ^ word_at(cells, b) >> bits));
	}
	return likeness;
}

/* |sum| > tolerance * n + deviations * sqrt(n), for a sum of n products of signs. */
static u32 is_correlated(struct likeness likeness, u32 tolerance)
{
	const u32 n = likeness.compared;
	const u32 sum = n - 2 * ct_min(likeness.opposite, n - likeness.opposite);
	const u32 excess = sum - ct_min(sum, n * tolerance >> 8);

	return ct_less(DEVIATIONS_SQUARED * n, ct_min(excess, 0x7fff) * ct_min(excess, 0x7fff));
}

/* A pattern by column is faint at any one lag, and plain over all multiples of its period. */
static u32 has_pattern(const struct cells *cells)
{
	struct likeness column[MAX_PERIOD];
	u32 found = 0;

	memset(column, 0, sizeof(column));
	for (unsigned int lag = 1; lag <= MAX_CELL_LAG; lag++)
		found |= is_correlated(compare(cells, 0, lag), ROW_TOLERANCE);
	for (unsigned int lag = 1; lag <= MAX_LAG; lag++) {
		const struct likeness row = compare(cells, lag, 0);

		found |= is_correlated(row, ROW_TOLERANCE);
		for (unsigned int period = 1; period <= MAX_PERIOD; period++) {
			if (lag % period)
				continue;
			column[period - 1].compared += row.compared;
			column[period - 1].opposite += row.opposite;
		}
	}
	for (unsigned int i = 0; i < MAX_PERIOD; i++)
		found |= is_correlated(column[i], COLUMN_TOLERANCE);
	memzero_explicit(column, sizeof(column));
	return found;
}

enum pufkey_window_state pufkey_window_judge(const struct pufkey_shape *shape, const u8 *window)
{
	const size_t bytes = pufkey_shape_window(shape);
	const struct cells cells = { window, bytes / WORD_BYTES, shape->shift };
	/* What every boot would refuse must not enroll either. */
	u32 written = ct_mask(pufkey_sram_patterned(window, bytes)), state;

	written |= has_stuck_bits(&cells, 8, 48) | has_stuck_bits(&cells, 16, 24) |
		   has_stuck_bits(&cells, 32, 10);
	written |= has_text(&cells) | has_echoes(&cells);
	state = ct_select(has_pattern(&cells), PUFKEY_WINDOW_PATTERNED, PUFKEY_WINDOW_SOUND);
	return (enum pufkey_window_state)ct_declassify(ct_select(written, PUFKEY_WINDOW_WRITTEN, state));
}
