// SPDX-License-Identifier: GPL-2.0
/* What was written between the bootloader's prompt and a capture from Linux. */
#include "captures.h"

#include <math.h>
#include <stdlib.h>

#include "lib/assess/evidence.h"
#include "lib/assess/faults.h"
#include "lib/assess/sift_reads.h"
#include "lib/assess/survey.h"
#include "lib/base/stats.h"
#include "lib/reads/window.h"
#include "written.h"

/* Over a piece this long, unrelated memory is 1 unlike, give or take 0.03. */
#define PIECE_BYTES	256
#define ALIKE		0.75
/* The search for a capture's true place starts from this many of its pieces. */
#define PROBES		8
/* Programs seldom hold this much that passes for noise, so it is another PUF. */
#define STRANGER_BYTES	2048
/* A capture from the same power-up as a dump may show no noise at all. */
#define LEAST_NOISE	0.01

struct comparison {
	const struct pufkey_chip *chip;
	const struct pufkey_regions *written;
	const struct pufkey_read *capture;
	struct pufkey_area common;
};

static const u8 *dumped(const struct pufkey_chip *chip, u64 address)
{
	return chip->majority + (size_t)(address - chip->address.value);
}

static const u8 *captured(const struct pufkey_read *capture, u64 address)
{
	return capture->data + (size_t)(address - capture->address.value);
}

/* Firmware writes the same on every chip, so only the rest tells chips apart. */
static bool matches(const struct comparison *comparison, const u8 *piece, u64 address)
{
	return pufkey_unlikeness(piece, dumped(comparison->chip, address), PIECE_BYTES) < ALIKE &&
	       !pufkey_regions_find(comparison->written,
				    (struct pufkey_area){ address, PIECE_BYTES });
}

/* The share of cells that differ where the capture is untouched, or -1 if it is nowhere. */
static double measure_noise(const struct comparison *comparison)
{
	const size_t pieces = (size_t)(comparison->common.bytes / PIECE_BYTES);
	double *noise = pufkey_alloc(pieces, sizeof(*noise)), median;
	size_t count = 0;

	for (size_t p = 0; p < pieces; p++) {
		const u64 address = comparison->common.start + p * PIECE_BYTES;
		const u8 *piece = captured(comparison->capture, address);

		if (matches(comparison, piece, address))
			noise[count++] = (double)pufkey_distance(piece,
								 dumped(comparison->chip, address),
								 PIECE_BYTES) / (8 * PIECE_BYTES);
	}
	median = count ? pufkey_median(noise, count) : -1;
	pufkey_free(noise);
	return median;
}

/* Where in the dumps the capture would have to start in order to match them. */
static struct pufkey_address find_true_start(const struct comparison *comparison)
{
	const struct pufkey_chip *chip = comparison->chip;
	const struct pufkey_area all = pufkey_chip_area(chip, pufkey_chip_whole(chip));
	const size_t pieces = comparison->capture->bytes / PIECE_BYTES;

	for (size_t p = 0; p < pieces; p += DIV_ROUND_UP(pieces, PROBES)) {
		const size_t offset = p * PIECE_BYTES;

		for (u64 at = 0; at + PIECE_BYTES <= all.bytes; at += PUFKEY_WORD_BYTES)
			if (all.start + at >= offset &&
			    matches(comparison, comparison->capture->data + offset, all.start + at))
				return (struct pufkey_address){ all.start + at - offset, true };
	}
	return (struct pufkey_address){};
}

/* Stored data may look random, but then another capture has the very same. */
static bool is_repeated(const struct pufkey_read *capture, size_t offset,
			const struct pufkey_reads *captures)
{
	for (size_t c = 0; c < captures->count; c++) {
		const struct pufkey_read *other = &captures->read[c];

		if (other != capture && other->bytes >= offset + PIECE_BYTES &&
		    !memcmp(other->data + offset, capture->data + offset, PIECE_BYTES))
			return true;
	}
	return false;
}

static bool shows_noise(const struct pufkey_read *capture, const struct pufkey_reads *captures)
{
	struct pufkey_findings unheard = {};
	struct pufkey_chip alone;
	size_t noise_bytes = 0;
	bool trusted;

	if (!pufkey_chip_init(&alone, &capture, 1, (struct pufkey_range){}, &unheard))
		pufkey_chip_survey(&alone);
	trusted = !pufkey_faults_pervade(&alone);
	for (struct pufkey_run run = {}; trusted && pufkey_chip_next_run(&alone, &run);) {
		const size_t end = pufkey_chip_offset(&alone, run.first + run.count);

		if (alone.block[run.first].fault != PUFKEY_HEALTHY)
			continue;
		for (size_t at = pufkey_chip_offset(&alone, run.first); at + PIECE_BYTES <= end;
		     at += PIECE_BYTES)
			noise_bytes += is_repeated(capture, at, captures) ? 0 : PIECE_BYTES;
	}
	pufkey_chip_free(&alone);
	pufkey_findings_free(&unheard);
	return noise_bytes >= pufkey_min(STRANGER_BYTES, capture->bytes / 2);
}

/* A capture that matches nowhere is all overwritten, unless this refuses it. */
static int check_stranger(const struct comparison *comparison, const struct pufkey_reads *captures,
			  struct pufkey_findings *findings)
{
	const struct pufkey_address start = find_true_start(comparison);
	const struct pufkey_read *capture = comparison->capture;

	if (start.known)
		return pufkey_refuse(findings, "captures-base",
				     "%s does not start at 0x%" PRIx64
				     ": it matches the dumps from 0x%" PRIx64
				     "; give that as --captures-base",
				     capture->name, capture->address.value, start.value);
	if (comparison->common.bytes < PIECE_BYTES)
		return pufkey_refuse(findings, "captures-base",
				     "%s, at %s, has less than %d bytes in common with the dumps; check --captures-base, and capture the same memory",
				     capture->name, pufkey_area_name(pufkey_read_area(capture)).text,
				     PIECE_BYTES);
	if (shows_noise(capture, captures))
		return pufkey_refuse(findings, "foreign-capture",
				     "%s is unrelated to the dumps: it is of another chip, or of other memory; capture the same bank of the board that was dumped, twice if software may have filled it",
				     capture->name);
	return 0;
}

static void mark_changes(const struct comparison *comparison, double noise, bool *marked)
{
	const struct pufkey_chip *chip = comparison->chip;
	const size_t words = pufkey_chip_words(chip);
	float *score = pufkey_alloc(words, sizeof(*score));
	float by_distance[PUFKEY_WORD_BITS + 1];

	/* A written word is taken to differ in any number of cells with the same chance. */
	for (unsigned int n = 0; n <= PUFKEY_WORD_BITS; n++)
		by_distance[n] = (float)-log((PUFKEY_WORD_BITS + 1) *
					     pufkey_evidence_chance(n, PUFKEY_WORD_BITS,
								    fmax(noise, LEAST_NOISE)));
	for (size_t w = 0; w < words; w++) {
		const size_t offset = chip->start + w * PUFKEY_WORD_BYTES;
		const struct pufkey_area word = { chip->address.value + offset, PUFKEY_WORD_BYTES };
		u32 changed, varying = 0;

		if (!pufkey_area_holds(comparison->common, word))
			continue;
		changed = pufkey_load32(captured(comparison->capture, word.start)) ^
			  pufkey_load32(chip->majority + offset);
		for (size_t r = 0; r < chip->count; r++)
			varying |= pufkey_load32(chip->read[r]->data + offset) ^
				   pufkey_load32(chip->majority + offset);
		/* What an earlier stage writes anew at each boot differs without a later write. */
		if (varying && pufkey_regions_find(comparison->written, word))
			changed = 0;
		score[w] = noise < 0 ? by_distance[PUFKEY_WORD_BITS / 2] :
				       by_distance[pufkey_weight(changed)];
	}
	pufkey_evidence_mark(score, words, pufkey_written_threshold(words), marked);
	pufkey_free(score);
}

int pufkey_written_compare(struct pufkey_regions *later, const struct pufkey_chip *chip,
			   const struct pufkey_regions *written,
			   const struct pufkey_reads *captures, struct pufkey_findings *findings)
{
	const struct pufkey_area all = pufkey_chip_area(chip, pufkey_chip_whole(chip));
	bool *marked = pufkey_alloc(pufkey_chip_words(chip), sizeof(*marked));
	int status = 0;

	for (size_t c = 0; c < captures->count && !status; c++) {
		const struct pufkey_read *capture = &captures->read[c];
		const struct comparison comparison = {
			chip, written, capture, pufkey_area_common(all, pufkey_read_area(capture))
		};
		const double noise = measure_noise(&comparison);

		if (noise < 0)
			status = check_stranger(&comparison, captures, findings);
		if (!status)
			mark_changes(&comparison, noise, marked);
	}
	if (!status)
		pufkey_written_list(later, chip, marked);
	pufkey_free(marked);
	return status;
}
