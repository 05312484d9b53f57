// SPDX-License-Identifier: GPL-2.0
/* Flipping the read by a word of Cs changes nothing that these tests look at. */
#include <pufkey/bits.h>
#include <pufkey/confirm.h>
#include <pufkey/ct.h>
#include <pufkey/front_sram.h>

/* A pair's variance is about 1/2 or less, so this is the square of 4.9 deviations. */
#define CHANCE_FACTOR	12
/*
 * Even pure noise gives a variance of only 1 for each pair that differs. This, in
 * sixteenths, leaves three deviations for chance at a noise of 25%.
 */
#define PATCHY_VARIANCE	18
/* In fewer groups than this, not even foreign data stands out. */
#define LEAST_STRETCH	2
/* Added to a sum of agreements, this makes it positive. */
#define POSITIVE	(1U << 17)

/* A block is this many pairs in a row. Its cells fill two words. */
#define BLOCK_SHIFT	6
#define BLOCK_PAIRS	(1U << BLOCK_SHIFT)
/* So many unchanged marks in a row show cells that have kept their value. */
#define SAME_MARKS	16

static unsigned int count_blocks(const struct pufkey_helper *helper)
{
	return DIV_ROUND_UP(helper->shape.puf_bits, BLOCK_PAIRS);
}

/* The seam is short of inputs already, and gets no marks. */
unsigned int pufkey_count_marks(const struct pufkey_helper *helper)
{
	const unsigned int blocks = count_blocks(helper), room = pufkey_seam_start(&helper->code);

	return blocks < room ? blocks : room;
}

/*
 * Any quarter of the part in use must hold enough whole marks. At its ends it cuts
 * through pairs, and through more of them if their cells lie far apart.
 */
bool pufkey_confirmable(const struct pufkey_helper *helper)
{
	const struct pufkey_code *code = &helper->code;
	const unsigned int cut = DIV_ROUND_UP(1U << helper->shape.shift, BLOCK_PAIRS);

	return helper->shape.family && helper->front_end == PUFKEY_FRONT_PAIRS &&
	       pufkey_count_marks(helper) / 4 >= SAME_MARKS + cut &&
	       8 * helper->shape.helper_bytes >= (code->shared + code->layers) * code->steps;
}

static u32 block_parity(const u8 *window, unsigned int block, unsigned int pair_shift)
{
	const unsigned int shift = pair_shift > BLOCK_SHIFT ? pair_shift : BLOCK_SHIFT;
	const u8 *first = window + pufkey_pair_cell((size_t)block * BLOCK_PAIRS, shift) / 8;
	const u64 folded = pufkey_load64(first) ^ pufkey_load64(first + (1U << shift) / 8);
	const u32 half = (u32)folded ^ (u32)(folded >> 32);

	return ct_parity16(half ^ half >> 16);
}

/*
 * A mark is the parity of the cells of one block, or of a few in a row. So it tells
 * whether an odd number of their pairs differ, and not which way.
 */
void pufkey_marks_of(struct pufkey_marks *marks, const struct pufkey_helper *helper,
		     const u8 *window)
{
	const unsigned int blocks = count_blocks(helper);

	memset(marks, 0, sizeof(*marks));
	marks->count = pufkey_count_marks(helper);
	for (unsigned int t = 0, block = 0; t < marks->count; t++) {
		u32 parity = 0;

		for (; block * marks->count < (t + 1) * blocks; block++)
			parity ^= block_parity(window, block, helper->shape.shift);
		pufkey_bit_or(marks->bits, t, parity);
	}
}

/*
 * After a power cycle each mark is a coin toss. A file from another quantizer has no
 * marks, and shows that by the inputs in its seam.
 */
u32 pufkey_read_is_fresh(const struct pufkey_helper *helper, const u8 *window, u32 *inputs)
{
	const struct pufkey_code *code = &helper->code;
	struct pufkey_marks marks;
	u32 run = 0, stale = 0;

	pufkey_code_join(code, NULL, helper->helper_bits, inputs);
	for (unsigned int t = pufkey_seam_start(code); t < code->steps; t++)
		stale |= inputs[t] & pufkey_shared_inputs(code);

	pufkey_marks_of(&marks, helper, window);
	for (unsigned int t = 0; t < marks.count; t++) {
		const u32 enrolled = inputs[t] >> pufkey_mark_shift(code) & 1;

		run = (run + 1) & ct_equal(enrolled, pufkey_bit(marks.bits, t));
		stale |= ct_equal(run, SAME_MARKS);
	}
	memzero_explicit(&marks, sizeof(marks));
	return ct_is_zero(stale);
}

/*
 * Sets totals[g] to the agreement of the first g groups. It goes through the symbols
 * in the order of pufkey_symbol_place().
 */
static void add_up(const struct pufkey_code *code, const struct pufkey_soft *layers, const u32 *word,
		   s32 *totals)
{
	unsigned int symbols = 0;
	s32 total = 0;

	totals[0] = 0;
	for (unsigned int row = 0; row < code->layers * PUFKEY_MAX_OUTPUTS; row++) {
		const struct pufkey_soft *soft = layers + (size_t)(row / PUFKEY_MAX_OUTPUTS) * code->steps;
		const unsigned int i = row % PUFKEY_MAX_OUTPUTS;

		for (unsigned int first = 0; first < 8; first++) {
			for (unsigned int t = first; t < code->steps; t += 8) {
				const s32 sign = -(s32)(word[t] >> i & 1);

				total += (soft[t].output[i] ^ sign) - sign;
				totals[symbols++ / PUFKEY_GROUP_SYMBOLS + 1] = total;
			}
		}
	}
}

/*
 * A mask: some @length groups in a row have under half of their share of the agreement,
 * and the square of what they lack exceeds @chance.
 */
static u32 has_weak_stretch(const s32 *totals, unsigned int groups, unsigned int length, u32 chance)
{
	const u32 share = (u32)totals[groups] * ((length << 16) / groups) >> 16;
	u32 least = POSITIVE + share, lack;

	for (unsigned int g = 0; g + length <= groups; g++)
		least = ct_min(least, POSITIVE + (u32)(totals[g + length] - totals[g]));
	lack = POSITIVE + share - least;
	return ct_less(share, 2 * lack) & ct_less(chance, lack * lack);
}

/* A mask: the groups differ from one another by more than noise explains. */
static u32 is_patchy(const s32 *totals, unsigned int groups, u32 differing)
{
	const s32 mean = (s32)(((u32)totals[groups] * ((1U << 16) / groups) + (1U << 15)) >> 16);
	u32 squares = 0;

	for (unsigned int g = 0; g < groups; g++) {
		const s32 deviation = totals[g + 1] - totals[g] - mean;

		squares += (u32)(deviation * deviation);
	}
	return ct_less(PATCHY_VARIANCE * differing >> 4, squares);
}

static u32 count_differing(const s8 *bits, unsigned int pairs)
{
	u32 count = 0;

	for (unsigned int i = 0; i < pairs; i++)
		count += (u32)bits[i] & 1;
	return count;
}

/*
 * Foreign data agrees by nothing. Any quarter of the part in use holds the longest
 * stretch whole, and there no allowance is made for chance.
 */
u32 pufkey_read_is_even(const struct pufkey_code *code, const s8 *bits,
			const struct pufkey_soft *layers, const u32 *word, s32 *totals)
{
	const unsigned int groups = code->layers * PUFKEY_MAX_OUTPUTS * code->steps / PUFKEY_GROUP_SYMBOLS;
	const unsigned int group_pairs = PUFKEY_GROUP_SYMBOLS * code->width / PUFKEY_MAX_OUTPUTS;
	const unsigned int longest = groups / 4 - 1;
	u32 weak;

	if (groups < 4 * LEAST_STRETCH)
		return 0;
	add_up(code, layers, word, totals);
	weak = has_weak_stretch(totals, groups, longest, 0) |
	       is_patchy(totals, groups, count_differing(bits, pufkey_code_puf_bits(code)));
	for (unsigned int length = LEAST_STRETCH; length < longest; length *= 2)
		weak |= has_weak_stretch(totals, groups, length, CHANCE_FACTOR * length * group_pairs);
	return ~weak;
}
