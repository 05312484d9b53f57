// SPDX-License-Identifier: GPL-2.0
#include "diagnose.h"

#include <stdio.h>

#include "faults.h"
#include "lags.h"
#include "lib/base/stats.h"

#define MAX_NOTES	6
#define SCAN_BLOCKS	256
/* The tests judge spans of four blocks, so they cannot vouch for a gap that short. */
#define MAX_GAP_BLOCKS	4

static const char untouched[] =
	"dump the memory straight after a power cycle, from a region that the boot ROM and the bootloader leave alone";
static const char second_read[] =
	"add a read from another power cycle, whose noise tells the rest from stored data, or name a region with {offset} and {length}";

static const struct {
	const char *name, *symptom, *cause;
} faults[PUFKEY_FAULT_COUNT] = {
	[PUFKEY_HEALTHY] = { "healthy", "healthy", "" },
	[PUFKEY_FAULT_CONSTANT] = {
		"constant", "constant, in long runs of one byte",
		"it was cleared or filled, or the read-out failed",
	},
	[PUFKEY_FAULT_BIASED] = {
		"biased", "nearly constant, biased to almost all zeros or all ones",
		"it was cleared, or these cells make no PUF",
	},
	[PUFKEY_FAULT_TEXT] = {
		"text", "text",
		"software wrote it, or the dump is in a form that needs {format}",
	},
	[PUFKEY_FAULT_REPEATING] = {
		"repeating", "a pattern that repeats",
		"software wrote it, the read-out is faulty, stripes of bias are too strong, or the addresses wrap around (then give {length})",
	},
	[PUFKEY_FAULT_STRUCTURED] = {
		"structured", "structured like program code or data, or by stripes of bias",
		"software wrote it, unless its cells flip between reads",
	},
	[PUFKEY_FAULT_NOISELESS] = {
		"noiseless", "identical in every read",
		"firmware wrote it, or the memory never lost power",
	},
	[PUFKEY_FAULT_ERRATIC] = {
		"erratic", "far noisier than the rest",
		"software writes changing values there",
	},
	[PUFKEY_FAULT_WRITTEN] = {
		"written", "written by software, in a few words",
		"firmware left them there",
	},
	[PUFKEY_FAULT_SHARED] = {
		"shared", "the same on another board",
		"firmware wrote it, or {others} names a read of this very board",
	},
};

const char *pufkey_fault_name(enum pufkey_fault fault)
{
	return faults[fault].name;
}

/* The search for repeats may have met a multiple of the period first. */
static size_t period_bits(const struct pufkey_chip *chip, struct pufkey_run run)
{
	const size_t found = chip->block[run.first].period_bits;
	struct pufkey_lags lags;

	pufkey_lags_scan(pufkey_chip_cells(chip, run.first),
			 pufkey_min(run.count, SCAN_BLOCKS) * PUFKEY_BLOCK_BYTES,
			 &lags);
	return lags.period.correlation > 0.7 ? lags.period.bits : found;
}

static void describe(const struct pufkey_chip *chip, struct pufkey_run run,
		     char *text, size_t room)
{
	const enum pufkey_fault fault = chip->block[run.first].fault;
	const char *symptom = faults[fault].symptom;

	if (fault == PUFKEY_FAULT_REPEATING) {
		const size_t bits = period_bits(chip, run);

		snprintf(text, room, "%s every %zu %s", symptom,
			 bits % 8 ? bits : bits / 8, bits % 8 ? "bits" : "bytes");
	} else if (fault == PUFKEY_FAULT_CONSTANT) {
		snprintf(text, room, "%s (0x%02x)", symptom,
			 pufkey_faults_fill(pufkey_chip_cells(chip, run.first),
					    run.count * PUFKEY_BLOCK_BYTES));
	} else {
		snprintf(text, room, "%s", symptom);
	}
}

/* @run has a faulty block. */
static struct pufkey_flaw flaw_of(const struct pufkey_chip *chip, struct pufkey_run run)
{
	struct pufkey_flaw flaw = { .run = run, .fault = PUFKEY_FAULT_CONSTANT };
	const size_t end = run.first + run.count;
	size_t blocks[PUFKEY_FAULT_COUNT] = {};

	for (size_t b = run.first; b < end; b++)
		blocks[chip->block[b].fault]++;
	for (enum pufkey_fault f = flaw.fault; f < PUFKEY_FAULT_COUNT; f++)
		if (blocks[f] > blocks[flaw.fault])
			flaw.fault = f;
	for (struct pufkey_run part = { run.first, 0 };
	     pufkey_chip_next_run(chip, &part) && part.first < end;)
		if (chip->block[part.first].fault == flaw.fault && part.count > flaw.typical.count)
			flaw.typical = part;
	flaw.mixed = blocks[flaw.fault] < run.count;
	return flaw;
}

bool pufkey_faults_next_flaw(const struct pufkey_chip *chip, struct pufkey_flaw *flaw)
{
	size_t first = flaw->run.first + flaw->run.count, end;

	while (first < chip->blocks && chip->block[first].fault == PUFKEY_HEALTHY)
		first++;
	if (first == chip->blocks)
		return false;
	end = first + 1;
	for (size_t b = end; b < chip->blocks && b <= end + MAX_GAP_BLOCKS; b++)
		if (chip->block[b].fault != PUFKEY_HEALTHY)
			end = b + 1;
	*flaw = flaw_of(chip, (struct pufkey_run){ first, end - first });
	return true;
}

void pufkey_faults_report(const struct pufkey_chip *chip,
			  struct pufkey_findings *findings)
{
	size_t flaws = 0;
	char text[128];

	for (struct pufkey_flaw flaw = {}; pufkey_faults_next_flaw(chip, &flaw);) {
		if (flaws++ >= MAX_NOTES)
			continue;
		describe(chip, flaw.typical, text, sizeof(text));
		pufkey_note(findings, faults[flaw.fault].name, "%s are no PUF: %s%s",
			    pufkey_chip_name(chip, flaw.run).text,
			    flaw.mixed ? "mainly " : "", text);
	}
	if (flaws > MAX_NOTES)
		pufkey_note(findings, "more-regions",
			    "%zu more regions are no PUF; the assessment lists them under \"faults\"",
			    flaws - MAX_NOTES);
}

int pufkey_faults_refuse(const struct pufkey_chip *chip,
			 struct pufkey_findings *findings)
{
	const size_t bad = chip->blocks - pufkey_chip_count(chip, PUFKEY_HEALTHY);
	const struct pufkey_flaw all = flaw_of(chip, pufkey_chip_whole(chip));
	const bool unsure = chip->count == 1 &&
			    (2 * bad < chip->blocks || all.fault == PUFKEY_FAULT_STRUCTURED);
	char text[128];

	describe(chip, all.typical, text, sizeof(text));
	return pufkey_refuse(findings, faults[all.fault].name,
			     "%.0f%% of %s is no PUF, which leaves too little to trust; most of that is %s: %s; %s",
			     100.0 * (double)bad / (double)chip->blocks,
			     pufkey_chip_name(chip, all.run).text, text,
			     faults[all.fault].cause, unsure ? second_read : untouched);
}
