// SPDX-License-Identifier: GPL-2.0
/*
 * All of this looks at the signs of the pairs that differ. If the two cells of a pair have
 * the same bias, its sign is fair however deep the stripes are, so they need no model.
 */
#include "pairing.h"

#include <math.h>

#include "lib/base/stats.h"

#define WORD_BITS	64
#define BLOCK_WORDS	(PUFKEY_BLOCK_BITS / WORD_BITS)
/* In cells. */
#define MAX_LAG		8192
#define MAX_PERIOD	4096
/* In standard deviations. Chance reaches this at one lag in 150,000. */
#define BEYOND_CHANCE	4.5
/*
 * Where a lag leads from a pair to cells that are no pair, a later cell tells of the pair
 * too, if it is one of two that are equal. That adds half to what the earlier ones tell.
 */
#define ASKEW		1.5
/* Two chips whose signs correlate by this much are twins, and so many pairs show it. */
#define TWINS		0.25
#define TWIN_PAIRS	4096

static u64 word_of(const struct pufkey_chip *chip, size_t word)
{
	return pufkey_load64(pufkey_chip_cells(chip, 0) + word * sizeof(u64));
}

static bool is_healthy(const struct pufkey_chip *chip, size_t word)
{
	return word / BLOCK_WORDS < chip->blocks && !chip->block[word / BLOCK_WORDS].fault;
}

/* The first cells of the healthy pairs that start in a word. */
static u64 pairs_in(const struct pufkey_chip *chip, size_t word, unsigned int shift)
{
	const size_t gap = (size_t)1 << shift, words = gap / WORD_BITS;

	if (word & words || !is_healthy(chip, word) || !is_healthy(chip, word + words))
		return 0;
	/* Runs of ones and of zeros in turn, each as long as the gap. */
	return words ? UINT64_MAX : UINT64_MAX / ((1ULL << gap) + 1);
}

static u64 differing_in(const struct pufkey_chip *chip, size_t word, unsigned int shift)
{
	const u64 pairs = pairs_in(chip, word, shift);
	const size_t gap = (size_t)1 << shift;

	if (!pairs)
		return 0;
	return pairs & (word_of(chip, word) ^ word_of(chip, word + gap / WORD_BITS) >> gap % WORD_BITS);
}

/* Signs that stand in one place: on several boards, or in a column of one. */
struct signs {
	s32 sum, count;
};

static void add_signs(struct signs signs[WORD_BITS], u64 cells, u64 differing)
{
	for (; differing; differing &= differing - 1) {
		const int cell = __builtin_ctzll(differing);

		signs[cell].sum += 2 * (s32)(cells >> cell & 1) - 1;
		signs[cell].count++;
	}
}

/*
 * Two signs with the same bias b have a mean product of b^2. The square of a sum holds
 * all such products. Until finish(), the estimate is their total.
 */
static void add_products(struct pufkey_shared *total, const struct signs *signs, size_t places)
{
	for (size_t i = 0; i < places; i++) {
		const double sum = signs[i].sum, count = signs[i].count;

		total->estimate += (sum * sum - count) / 2;
		total->compared += count * (count - 1) / 2;
		total->pairs += count;
	}
}

static struct pufkey_shared finish(struct pufkey_shared total)
{
	total.estimate /= fmax(total.compared, 1);
	return total;
}

/* The second term is there because products that share a sign go together, if it is biased. */
double pufkey_shared_error(const struct pufkey_shared *shared)
{
	return sqrt(1 / fmax(shared->compared, 1) +
		    4 * fmax(shared->estimate, 0) / fmax(shared->pairs, 1));
}

struct pufkey_shared pufkey_pairing_shared(struct pufkey_chips chips, unsigned int shift,
					   struct pufkey_run run)
{
	struct pufkey_shared total = {};
	struct signs signs[WORD_BITS];

	for (size_t w = run.first * BLOCK_WORDS; w < (run.first + run.count) * BLOCK_WORDS; w++) {
		memset(signs, 0, sizeof(signs));
		for (size_t c = 0; c < chips.count; c++) {
			const u64 differing = differing_in(chips.chip[c], w, shift);

			if (differing)
				add_signs(signs, word_of(chips.chip[c], w), differing);
		}
		add_products(&total, signs, WORD_BITS);
	}
	memzero_explicit(signs, sizeof(signs));
	return finish(total);
}

/* One chip's pairs. */
struct pairs {
	const u8 *cells;
	u64 *differing;
	size_t words, gap;
};

/* The most that a pair's column tells, over the periods that are powers of two. */
static double by_column(const struct pairs *pairs)
{
	struct signs *column = pufkey_alloc(MAX_PERIOD, sizeof(*column));
	double most = 0;

	for (size_t w = 0; w < pairs->words; w++)
		add_signs(column + w * WORD_BITS % MAX_PERIOD,
			  pufkey_word_at(pairs->cells, w * WORD_BITS), pairs->differing[w]);
	for (size_t period = MAX_PERIOD; period; period /= 2) {
		struct pufkey_shared total = {};

		add_products(&total, column, period);
		if (total.estimate > BEYOND_CHANCE * sqrt(total.compared))
			most = fmax(most, finish(total).estimate);
		for (size_t i = 0; i < period / 2; i++) {
			column[i].sum += column[i + period / 2].sum;
			column[i].count += column[i + period / 2].count;
		}
	}
	pufkey_free(column);
	return most;
}

/* What the two cells @lag before those of a pair tell of it, or 0 if that could be chance. */
static double by_lag(const struct pairs *pairs, size_t lag)
{
	/* At the pairs' own distance, the second cell has its other neighbour after it. */
	const size_t second = lag == pairs->gap ? 2 * pairs->gap : pairs->gap - lag;
	const size_t after = DIV_ROUND_UP(2 * pairs->gap, WORD_BITS);
	size_t all = 0, compared = 0, opposite = 0;
	double squares;

	for (size_t w = DIV_ROUND_UP(lag, WORD_BITS); w + after < pairs->words; w++) {
		const size_t cell = w * WORD_BITS;
		u64 earlier, both;

		if (!pairs->differing[w])
			continue;
		earlier = pufkey_word_at(pairs->cells, cell - lag);
		both = pairs->differing[w] & (earlier ^ pufkey_word_at(pairs->cells, cell + second));
		compared += pufkey_weight(both);
		opposite += pufkey_weight(both & (earlier ^ pufkey_word_at(pairs->cells, cell)));
	}
	squares = pow((double)compared - 2 * (double)opposite, 2) / fmax((double)compared, 1);
	if (squares < BEYOND_CHANCE * BEYOND_CHANCE)
		return 0;
	for (size_t w = DIV_ROUND_UP(lag, WORD_BITS); w + after < pairs->words; w++)
		all += pufkey_weight(pairs->differing[w]);
	return (lag % (2 * pairs->gap) ? ASKEW : 1) * squares / (double)all;
}

/* Neighbours in a memory lie a few cells apart, or a row, which is whole bytes. */
static size_t next_lag(size_t lag, bool thorough)
{
	if (!thorough)
		return 2 * lag;
	return lag + (lag < 128 ? 1 : lag < 1024 ? 8 : 64);
}

double pufkey_pairing_own(const struct pufkey_chip *chip, unsigned int shift, bool thorough)
{
	struct pairs pairs = {
		pufkey_chip_cells(chip, 0), NULL, chip->blocks * BLOCK_WORDS, (size_t)1 << shift
	};
	double own;

	pairs.differing = pufkey_alloc(pairs.words, sizeof(*pairs.differing));
	for (size_t w = 0; w < pairs.words; w++)
		pairs.differing[w] = differing_in(chip, w, shift);
	own = by_column(&pairs);
	for (size_t lag = 1; lag <= MAX_LAG; lag = next_lag(lag, thorough))
		own += by_lag(&pairs, lag);
	pufkey_free(pairs.differing);
	return fmin(own, 1);
}

double pufkey_pairing_differing(const struct pufkey_chip *chip, unsigned int shift,
				struct pufkey_run run)
{
	double pairs = 0, differing = 0;

	for (size_t w = run.first * BLOCK_WORDS; w < (run.first + run.count) * BLOCK_WORDS; w++) {
		pairs += pufkey_weight(pairs_in(chip, w, shift));
		differing += pufkey_weight(differing_in(chip, w, shift));
	}
	return differing / fmax(pairs, 1);
}

bool pufkey_pairing_twins(const struct pufkey_chip *a, const struct pufkey_chip *b,
			  unsigned int shift, struct pufkey_run run)
{
	double compared = 0, opposite = 0;

	for (size_t w = run.first * BLOCK_WORDS;
	     w < (run.first + run.count) * BLOCK_WORDS && compared < TWIN_PAIRS; w++) {
		const u64 both = differing_in(a, w, shift) & differing_in(b, w, shift);

		if (!both)
			continue;
		compared += pufkey_weight(both);
		opposite += pufkey_weight(both & (word_of(a, w) ^ word_of(b, w)));
	}
	return fabs(compared - 2 * opposite) > TWINS * compared + BEYOND_CHANCE * sqrt(compared);
}
