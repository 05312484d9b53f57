// SPDX-License-Identifier: GPL-2.0
/*
 * Real SRAM is biased and slightly correlated, so each test asks for a large
 * effect, not merely a significant one. What is too slight for them is left to
 * the predictor, which charges for it in entropy.
 */
#include "faults.h"

#include <math.h>
#include <stdlib.h>

#include "lib/base/stats.h"
#include "repeats.h"
#include "stripes.h"
#include "writes.h"

/* In blocks. */
#define SHORT_SPAN	4
#define LONG_SPAN	16
/* Programs hold hash tables and constants, but seldom so much of them. */
#define CONVINCING	256

/* Cells that keep to a fill but for this share are too biased to make a PUF. */
#define NEARLY_FILLED	0.06
/* Text strays from any one byte in more of its bits than this, and strong stripes in fewer. */
#define TEXT_VARIETY	0.23

struct span {
	const u8 *data;
	size_t bytes;
	bool noisy;	/* throughout, as stored data never is */
};

typedef bool (*span_test)(struct span span);

/* One byte, or one word of up to 8 bytes, twice or more in a row. */
static void find_fills(struct pufkey_chip *chip)
{
	const u8 *cells = pufkey_chip_cells(chip, 0);

	for (size_t i = 1; i < 2 * chip->blocks; i++) {
		const u64 word = pufkey_load64(cells + 8 * i);
		const struct pufkey_run run = { (i - 1) / 2, 2 - i % 2 };
		size_t period = 8;

		if (word != pufkey_load64(cells + 8 * (i - 1)))
			continue;
		while (period < 64 &&
		       word != (word >> period | word << (64 - period)))
			period *= 2;
		pufkey_chip_mark(chip, run, period == 8 ?
				 PUFKEY_FAULT_CONSTANT :
				 PUFKEY_FAULT_REPEATING, period);
	}
}

u8 pufkey_faults_fill(const u8 *data, size_t bytes)
{
	u8 fill = 0;

	for (unsigned int bit = 0; bit < 8; bit++) {
		size_t ones = 0;

		for (size_t i = 0; i < bytes; i++)
			ones += data[i] >> bit & 1;
		fill |= (u8)((2 * ones > bytes) << bit);
	}
	return fill;
}

/* The share of cells that differ from the nearest fill. */
static double variety(struct span span)
{
	const u64 fill = pufkey_faults_fill(span.data, span.bytes) * 0x0101010101010101ULL;
	size_t distance = 0;

	for (size_t i = 0; i < span.bytes; i += sizeof(fill))
		distance += pufkey_weight(pufkey_load64(span.data + i) ^ fill);
	return (double)distance / (8 * (double)span.bytes);
}

static bool is_biased(struct span span)
{
	const double ones = (double)pufkey_ones(span.data, span.bytes) / 8;

	return fabs(ones / (double)span.bytes - 0.5) > 0.5 - NEARLY_FILLED;
}

/* A few flips hide a fill from find_fills(), and one such as 0x55 would then pass for text. */
static bool is_filled(struct span span)
{
	return variety(span) < NEARLY_FILLED;
}

static bool is_text(struct span span)
{
	const u8 *data = span.data;
	size_t printable = 0;

	for (size_t i = 0; i < span.bytes; i++)
		printable += (data[i] >= ' ' && data[i] <= '~') ||
			     data[i] == '\n' || data[i] == '\r' ||
			     data[i] == '\t';
	return printable >= 28 && printable * 8 >= span.bytes * 7 &&
	       (!span.noisy || variety(span) > TEXT_VARIETY);
}

static bool exceeds(unsigned int equal, double expected, bool noisy)
{
	return equal > (noisy ? 2.2 : 1.4) * expected + 7 * sqrt(expected);
}

/* The pairs of equal bytes that stripes of whole bytes explain, however deep each one is. */
static double equal_by_weight(const unsigned int seen[256])
{
	static const double values[] = { 1, 8, 28, 56, 70, 56, 28, 8, 1 };
	double bytes[ARRAY_SIZE(values)] = {}, equal = 0;

	for (unsigned int value = 0; value < 256; value++)
		bytes[pufkey_weight(value)] += seen[value];
	for (size_t weight = 0; weight < ARRAY_SIZE(values); weight++)
		equal += bytes[weight] * (bytes[weight] - 1) / 2 / values[weight];
	return equal;
}

/*
 * Code and data use some bytes far more than others. Count the pairs of equal
 * bytes, and compare with independent bits of the same bias in each position.
 * Dense code (Thumb, RISC-V) has about twice as many, and so have parts of some
 * SRAMs. Those get the benefit of the doubt only where their noise shows,
 * and only there may stripes of bias explain the excess.
 */
static bool is_structured(struct span span)
{
	const u8 *data = span.data;
	const size_t bytes = span.bytes;
	double expected = (double)bytes * (double)(bytes - 1) / 2;
	unsigned int seen[256] = {}, ones[8] = {}, equal = 0;

	for (size_t i = 0; i < bytes; i++) {
		equal += seen[data[i]]++;
		for (size_t bit = 0; bit < 8; bit++)
			ones[bit] += data[i] >> bit & 1;
	}
	for (size_t bit = 0; bit < 8; bit++) {
		const double p = ones[bit] / (double)bytes;

		expected *= p * p + (1 - p) * (1 - p);
	}
	if (!exceeds(equal, expected, span.noisy))
		return false;
	return !span.noisy || (exceeds(equal, equal_by_weight(seen), false) &&
			       exceeds(equal, pufkey_stripes_equal_bytes(data, bytes), true));
}

static struct span span_of(const struct pufkey_chip *chip, struct pufkey_run run)
{
	struct span span = {
		.data = pufkey_chip_cells(chip, run.first),
		.bytes = run.count * PUFKEY_BLOCK_BYTES,
	};
	size_t quiet = 0;

	for (size_t b = run.first; b < run.first + run.count; b++)
		quiet += !chip->block[b].unstable;
	span.noisy = 8 * quiet <= run.count;
	return span;
}

/* Slides @test over each healthy run, which it may cover whole if short. */
static void find_spans(struct pufkey_chip *chip, size_t blocks, span_test test,
		       enum pufkey_fault fault)
{
	const size_t stride = blocks / 4;

	for (struct pufkey_run run = {}; pufkey_chip_next_run(chip, &run);) {
		const size_t count = pufkey_min(blocks, run.count);
		const size_t last = run.first + run.count - count;

		if (chip->block[run.first].fault != PUFKEY_HEALTHY || count < 2)
			continue;
		for (size_t b = run.first; b < last + stride; b += stride) {
			const struct pufkey_run span = { pufkey_min(b, last), count };

			if (test(span_of(chip, span)))
				pufkey_chip_mark(chip, span, fault, 0);
		}
	}
}

/* Medians over the healthy blocks that have any noise. */
static void typical_noise(const struct pufkey_chip *chip, double *unstable,
			  double *noise)
{
	double *counts = pufkey_alloc(2 * chip->blocks, sizeof(*counts));
	double *rates = counts + chip->blocks;
	size_t count = 0;

	for (size_t b = 0; b < chip->blocks; b++) {
		const struct pufkey_block *block = &chip->block[b];

		if (block->fault == PUFKEY_HEALTHY && block->unstable) {
			counts[count] = block->unstable;
			rates[count++] = block->noise;
		}
	}
	*unstable = pufkey_median(counts, count);
	*noise = pufkey_median(rates, count);
	pufkey_free(counts);
}

/* Written data may look random, but it comes back without a single flip. */
static void find_noiseless(struct pufkey_chip *chip, double unstable)
{
	/* The median leaves out blocks with no flips, so it errs high. */
	const double flips = fmax(unstable - 1, unstable / 8);

	for (size_t b = 0; b < chip->blocks; b++) {
		struct pufkey_run run = { b, 0 };

		for (; b < chip->blocks && !chip->block[b].unstable; b++)
			run.count++;
		if (flips * (double)run.count > 18)
			pufkey_chip_mark(chip, run, PUFKEY_FAULT_NOISELESS, 0);
	}
}

/* A stack or a timer's value differs between boots far more than cells do. */
static void find_erratic(struct pufkey_chip *chip, double noise)
{
	const double limit = 2 * noise + 0.08;

	for (size_t b = 0; b + SHORT_SPAN <= chip->blocks; b++) {
		const struct pufkey_run span = { b, SHORT_SPAN };
		double sum = 0;

		for (size_t i = 0; i < SHORT_SPAN; i++)
			sum += chip->block[b + i].noise;
		if (sum > limit * SHORT_SPAN)
			pufkey_chip_mark(chip, span, PUFKEY_FAULT_ERRATIC, 0);
	}
}

void pufkey_faults_find(struct pufkey_chip *chip)
{
	double unstable, noise;

	find_fills(chip);
	find_spans(chip, SHORT_SPAN, is_biased, PUFKEY_FAULT_BIASED);
	find_spans(chip, SHORT_SPAN, is_filled, PUFKEY_FAULT_CONSTANT);
	find_spans(chip, SHORT_SPAN, is_text, PUFKEY_FAULT_TEXT);
	pufkey_repeats_find(chip);
	find_spans(chip, LONG_SPAN, is_structured, PUFKEY_FAULT_STRUCTURED);

	typical_noise(chip, &unstable, &noise);
	find_noiseless(chip, unstable);
	find_erratic(chip, noise);
	pufkey_writes_find(chip);
}

bool pufkey_faults_pervade(const struct pufkey_chip *chip)
{
	const size_t healthy = pufkey_chip_count(chip, PUFKEY_HEALTHY);
	size_t patterned = 0;

	for (size_t b = 0; b < chip->blocks; b++) {
		const struct pufkey_block *block = &chip->block[b];

		patterned += (block->fault == PUFKEY_FAULT_TEXT ||
			      block->fault == PUFKEY_FAULT_REPEATING ||
			      block->fault == PUFKEY_FAULT_STRUCTURED) &&
			     (block->unstable || chip->count == 1);
	}
	if (chip->count == 1 && healthy < CONVINCING && patterned >= LONG_SPAN)
		return true;
	return patterned > 2 * healthy;
}

bool pufkey_faults_stored(const struct pufkey_chip *chip, size_t block)
{
	const enum pufkey_fault fault = chip->block[block].fault;

	if (fault == PUFKEY_FAULT_CONSTANT || fault == PUFKEY_FAULT_SHARED ||
	    fault == PUFKEY_FAULT_WRITTEN)
		return true;
	return fault && chip->count > 1 && !chip->block[block].unstable;
}
