// SPDX-License-Identifier: GPL-2.0
#include "report.h"

#include <math.h>

#include "lib/board/board.h"

#define FIELD "  %-13s"
/* More lines than this for one list would bury the rest. */
#define MAX_REGION_LINES 12

const char *hex(char *text, const u8 *data, size_t bytes)
{
	for (size_t i = 0; i < bytes; i++)
		snprintf(text + 2 * i, 3, "%02x", data[i]);
	return text;
}

const char *front_end_name(enum pufkey_front_end front_end)
{
	static const char *const names[] = { "", "pairs", "cells", "counts" };

	return names[front_end];
}

double design_noise(const struct pufkey_helper *helper)
{
	const double floor = helper->noise_floor, limit = helper->noise_limit;

	return fmax(limit - floor, 0) / (PUFKEY_NOISE_SCALE - 2 * floor);
}

void print_findings(FILE *to, const char *prefix,
		    const struct pufkey_findings *findings)
{
	for (size_t i = 0; i < findings->count; i++)
		fprintf(to, "%s%s: %s\n", prefix,
			pufkey_level_name(findings->finding[i].level, "refused"),
			findings->finding[i].text);
}

static void print_layout(const struct pufkey_helper *helper)
{
	const struct pufkey_code *code = &helper->code;

	printf(FIELD "%s\n", "profile", pufkey_profile_name(helper->profile));
	printf(FIELD "%zu bytes at offset %zu, ", "window", helper->window_bytes,
	       helper->offset_bytes);
	if (helper->front_end == PUFKEY_FRONT_PAIRS)
		printf("as pairs of cells %u apart\n", 1U << helper->pair_shift);
	else if (helper->front_end == PUFKEY_FRONT_CELLS)
		puts("as single cells");
	else
		puts("as ring-oscillator counts");
	printf(FIELD "%u PUF bits, a %u-bit secret, %u helper bits; memory %u, rate 1/%u",
	       "code", pufkey_code_puf_bits(code), code->steps,
	       pufkey_code_helper_bits(code), code->memory, code->width);
	if (helper->list_size > 1)
		printf(", list of %u", helper->list_size);
	printf("\n" FIELD "%zu bytes, format %u, with a %s root\n", "helper file",
	       helper->file_bytes, helper->version,
	       helper->padded_root ? "chosen" : "generated");
}

static void print_digest(const struct pufkey_helper *helper)
{
	char text[2 * PUFKEY_DIGEST_BYTES + 1];

	printf(FIELD "%s\n", "digest", hex(text, helper->digest, sizeof(helper->digest)));
}

void print_helper(const struct pufkey_helper *helper)
{
	char text[2 * PUFKEY_MODEL_ID_BYTES + 1];

	print_layout(helper);
	printf(FIELD, "generators");
	for (unsigned int i = 0; i < helper->code.outputs; i++)
		printf("%o ", helper->code.generators[i]);
	printf("(octal)\n" FIELD "for about %.1f%%, on a distortion of %.1f%%\n", "noise",
	       100 * design_noise(helper),
	       100.0 * helper->noise_floor / PUFKEY_NOISE_SCALE);
	if (helper->model_id)
		printf(FIELD "the one whose digest starts with %s\n", "fleet model",
		       hex(text, helper->model_id, PUFKEY_MODEL_ID_BYTES));
	print_digest(helper);
}

void print_enrollment(const struct pufkey_enrollment *enrollment)
{
	const struct pufkey_plan *plan = &enrollment->plan;
	const size_t reads = pufkey_enrollment_chip(enrollment)->count;
	const bool ro = plan->helper.profile == PUFKEY_PROFILE_RO;
	const bool sized = ro || plan->helper.profile == PUFKEY_PROFILE_SRAM;
	const struct pufkey_area cells = {
		enrollment->address.value + plan->helper.offset_bytes, plan->helper.window_bytes
	};

	print_layout(&enrollment->helper);
	if (enrollment->address.known)
		printf(FIELD "%s\n", "addresses", pufkey_area_name(cells).text);
	printf(FIELD "%u bits changed by the quantizer\n", "distortion",
	       enrollment->distortion_bits);
	printf(FIELD "%.1e at a noise of %.2f%%%s (%s)\n", "failure rate",
	       plan->failure_rate, 100 * plan->channel.noise, ro ? " in the chosen signs" : "",
	       sized ? "calculated bound" : "the design's target");
	printf(FIELD "%u%% on the worst of %zu read%s used; ", "noise margin",
	       enrollment->least_margin_percent, reads, reads == 1 ? "" : "s");
	if (plan->measured_noise < 0)
		puts("noise not measured");
	else
		printf("measured noise %.2f%%%s\n", 100 * plan->measured_noise,
		       ro ? " in all signs" : "");
	printf(FIELD "%.0f bits of entropy remain given the helper file, with %.1f%% of\n"
	       FIELD "bits guessable (estimate: %s)\n", "strength",
	       floor(enrollment->strength), 100 * pufkey_odds_rate(&plan->odds), "",
	       plan->helper.model_id ? COUNTS_STRENGTH_METHOD : STRENGTH_METHOD);
}

void print_identity(const struct pufkey_enrollment *enrollment)
{
	char text[2 * PUFKEY_ID_BYTES + 1];

	printf(FIELD "%s\n", "device ID", hex(text, enrollment->id, sizeof(enrollment->id)));
	print_digest(&enrollment->helper);
}

void print_window_start(const struct pufkey_enrollment *enrollment, bool named)
{
	const struct pufkey_helper *helper = &enrollment->helper;

	fputs("The module's window must start ", stdout);
	if (enrollment->address.known)
		printf("at 0x%" PRIx64, enrollment->address.value);
	else
		fputs("where the reads do", stdout);
	printf(", and hold at least %zu bytes.\n", helper->offset_bytes + helper->window_bytes);
	if (enrollment->address.known && !named)
		puts("If it starts elsewhere, destroy this file and enroll with --window ADDR+SIZE.");
}

static void print_memory(const struct pufkey_summary *summary,
			 const struct pufkey_chip *chip)
{
	double least = 1, most = 0;

	for (size_t p = 0; p < PUFKEY_WORD_POSITIONS; p++) {
		least = fmin(least, summary->position_ones[p]);
		most = fmax(most, summary->position_ones[p]);
	}
	printf(FIELD "%zu of %zu bytes, at %s\n", "healthy", summary->healthy_bytes,
	       chip->end - chip->start, pufkey_chip_name(chip, pufkey_chip_whole(chip)).text);
	printf(FIELD "%.1f%% ones; %.1f%% to %.1f%% by KiB; %.1f%% to %.1f%% by bit position\n",
	       "bias", 100 * summary->ones, 100 * summary->least_region_ones,
	       100 * summary->most_region_ones, 100 * least, 100 * most);
	if (summary->strongest.bits)
		printf(FIELD "%.2f at a lag of %zu bits is the strongest\n", "correlation",
		       summary->strongest.correlation, summary->strongest.bits);
	else
		printf(FIELD "none beyond chance, at any lag\n", "correlation");
}

static void print_verdict(const struct pufkey_verdict *verdict, size_t number)
{
	const struct pufkey_summary *summary = &verdict->summary;
	const struct pufkey_chip *chip = verdict->chip;

	printf("Chip %zu: %s\n", number, verdict->set->name);
	printf(FIELD "%zu used of %zu\n", "reads", chip ? chip->count : 0,
	       verdict->set->count);
	if (chip && chip->signs)
		printf(FIELD "%.1f%% ones, in the signs of %zu coefficients\n", "bias",
		       100 * summary->ones, 8 * chip->end);
	else if (chip)
		print_memory(summary, chip);
	if (chip && summary->noise >= 0)
		printf(FIELD "%.2f%% in a fresh read; %.1f%% of the bits are stable\n",
		       "noise", 100 * summary->noise, 100 * summary->stable);
	if (verdict->enrolled) {
		puts("Enrollment would choose:");
		print_enrollment(verdict->trial);
	}
	print_findings(stdout, "", &verdict->findings);
	putchar('\n');
}

void print_assessment(const struct pufkey_assessment *assessment)
{
	const struct pufkey_fleet *fleet = &assessment->fleet;
	bool warned = pufkey_findings_have(&assessment->findings, PUFKEY_WARNING);

	for (size_t c = 0; c < assessment->chips; c++) {
		print_verdict(&assessment->verdict[c], c + 1);
		warned |= pufkey_findings_have(&assessment->verdict[c].findings,
					       PUFKEY_WARNING);
	}
	if (fleet->bytes) {
		printf("Between the %zu chips, over %zu bytes:\n", assessment->chips,
		       fleet->bytes);
		printf(FIELD "%.1f%%; chance would give %.1f%%\n", "distance",
		       100 * fleet->distance, 100 * fleet->distance_by_chance);
		printf(FIELD "%.1f%% are the same in all; chance would give %.1f%%\n",
		       "common cells", 100 * fleet->common, 100 * fleet->common_by_chance);
	}
	print_findings(stdout, "", &assessment->findings);
	if (fleet->bytes || assessment->findings.count)
		putchar('\n');
	if (!assessment->usable)
		puts("Verdict: not usable, for the cause named above.");
	else
		printf("Verdict: usable%s.\n", warned ? ", but read the warnings" : "");
}

static void print_regions(const char *label, const struct pufkey_regions *regions)
{
	if (!regions->count)
		printf(FIELD "nothing\n", label);
	for (size_t i = 0; i < regions->count && i < MAX_REGION_LINES; i++) {
		const struct pufkey_region *region = &regions->region[i];

		printf(FIELD "%s, %" PRIu64 " bytes", i ? "" : label,
		       pufkey_area_name(region->area).text, region->area.bytes);
		if (strcmp(region->name, "written") != 0)
			printf(": %s", region->name);
		putchar('\n');
	}
	if (regions->count > MAX_REGION_LINES)
		printf(FIELD "and %zu more, which --json lists\n", "",
		       regions->count - MAX_REGION_LINES);
}

void print_bank(const struct pufkey_board *board)
{
	if (!board->reads)
		return;
	printf("From %zu dump%s of %s:\n", board->reads,
	       board->reads == 1 ? "" : "s", pufkey_area_name(board->dumped).text);
	print_regions("written", &board->written);
	if (board->least_write_bytes)
		printf(FIELD "(a write of under %zu bytes can go unnoticed)\n", "",
		       board->least_write_bytes);
	if (board->compared)
		print_regions("and later", &board->later);
	print_regions("reserved", &board->reserved);
}

void print_binding(const struct pufkey_board *board)
{
	const struct pufkey_binding *binding = &board->binding;

	printf(FIELD "%s, %" PRIu64 " bytes; it enrolls with a strength of %u bits\n",
	       "window", pufkey_area_name(binding->window).text, binding->window.bytes,
	       board->strength_bits);
	if (binding->bank)
		printf(FIELD "%s, which keeps %" PRIu64 " bytes in one piece\n", "in",
		       binding->bank->name, board->pool_bytes);
	if (binding->copy.bytes)
		printf(FIELD "%s\n", "copied to", pufkey_area_name(binding->copy).text);
	printf(FIELD "%s\n", "keys", binding->keys);
}
