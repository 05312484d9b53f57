// SPDX-License-Identifier: GPL-2.0
#include "text.h"

#include <math.h>
#include <uapi/pufkey_helper.h>

#include "io/program.h"
#include "lib/base/area.h"

/* Short names for reading a report, which nearly every line here does. */
static u64 integer(const struct libpufkey_report *report, const char *name)
{
	return libpufkey_report_integer(report, name);
}

static const char *text(const struct libpufkey_report *report, const char *name)
{
	return libpufkey_report_text(report, name);
}

static bool has(const struct libpufkey_report *report, const char *name)
{
	return libpufkey_report_type(report, name) != LIBPUFKEY_NONE;
}

static double percent(const struct libpufkey_report *report, const char *name)
{
	return 100 * libpufkey_report_real(report, name);
}

static const struct libpufkey_report *item(const struct libpufkey_report *report,
					   const char *list, size_t index)
{
	return libpufkey_report_at(libpufkey_report_part(report, list), index);
}

static bool is(const struct libpufkey_report *report, const char *name, const char *value)
{
	return !strcmp(text(report, name), value);
}

const char *first_finding(const struct libpufkey_report *report)
{
	if (!report)
		pufkey_exit_for_memory();
	return text(item(report, "findings", 0), "template");
}

void print_finding(FILE *to, const char *prefix, const char *level, const char *template)
{
	fprintf(to, "%s%s: %s\n", prefix, strcmp(level, "refusal") ? level : "refused",
		pufkey_with_flags(template).text);
}

static void print_code(const struct libpufkey_report *helper)
{
	const u64 bits = integer(helper, "puf_bits"), secret_bits = integer(helper, "secret_bits");

	printf(FIELD "%s\n", "profile", text(helper, "profile"));
	printf(FIELD "%" PRIu64 " bytes at offset %" PRIu64 ", ", "window",
	       integer(helper, "window_bytes"), integer(helper, "offset_bytes"));
	if (is(helper, "front_end", "pairs"))
		printf("as pairs of cells %" PRIu64 " apart\n", integer(helper, "pair_distance_bits"));
	else if (is(helper, "front_end", "cells"))
		puts("as single cells");
	else
		puts("as ring-oscillator counts");
	printf(FIELD "%" PRIu64 " PUF bits, a %" PRIu64 "-bit secret, %" PRIu64
	       " helper bits; memory %" PRIu64 ", rate 1/%.3g", "code", bits, secret_bits,
	       integer(helper, "helper_bits"), integer(helper, "memory"),
	       (double)bits / (double)secret_bits);
	if (integer(helper, "list_size") > 1)
		printf(", list of %" PRIu64, integer(helper, "list_size"));
	putchar('\n');
}

static void print_layout(const struct libpufkey_report *helper)
{
	print_code(helper);
	printf(FIELD "%" PRIu64 " bytes, format %" PRIu64 ", with a %s root\n", "helper file",
	       integer(helper, "file_bytes"), integer(helper, "format_version"),
	       integer(helper, "chosen_root") ? "chosen" : "generated");
}

void print_helper(const struct libpufkey_report *helper)
{
	print_layout(helper);
	printf(FIELD, "generators");
	for (size_t i = 0; item(helper, "generators", i); i++)
		printf("%s ", text(item(helper, "generators", i), NULL));
	puts("(octal)");
	if (has(helper, "design_noise"))
		printf(FIELD "for about %.1f%%, on a distortion of %.1f%%\n", "noise",
		       percent(helper, "design_noise"), percent(helper, "distortion"));
	if (has(helper, "model_id"))
		printf(FIELD "the one whose digest starts with %s\n", "fleet model",
		       text(helper, "model_id"));
	printf(FIELD "%s\n", "digest", text(helper, "digest"));
}

static void print_counts_evidence(const struct libpufkey_report *policy)
{
	printf(FIELD "%" PRIu64 " boards and %" PRIu64 " reads; the weakest board has %" PRIu64
	       " bits of strength\n", "evidence", integer(policy, "chips"),
	       integer(policy, "reads_used"), integer(policy, "least_strength_bits"));
	printf(FIELD "two boards agree in %.1f%% of %" PRIu64 " bits compared, so what all\n"
	       FIELD "share makes at most %.1f%% of the bits guessable (95%% confidence);\n"
	       FIELD "the strength assumes that they share nothing\n", "",
	       percent(policy, "agreement"), integer(policy, "compared_bits"), "",
	       percent(policy, "common_guess_limit"), "");
}

static void print_memory_evidence(const struct libpufkey_report *policy)
{
	const double reserve = percent(policy, "reserve_rarer_share");
	const u64 tried = integer(policy, "reads_tried"), refused = integer(policy, "reads_refused");

	printf(FIELD "%" PRIu64 " boards, %" PRIu64 " reads and %" PRIu64 " KiB of healthy cells\n"
	       FIELD "two boards agree in %.2f%% of %" PRIu64 " pairs compared, so what all\n"
	       FIELD "share makes at most %.1f%% of the pairs guessable (99.8%% confidence);\n"
	       FIELD "a board's own pattern makes up to %.1f%% guessable\n", "evidence",
	       integer(policy, "chips"), integer(policy, "reads_used"),
	       integer(policy, "evidence_bytes") / 1024, "", percent(policy, "agreement"),
	       integer(policy, "compared_bits"), "", percent(policy, "common_guess_limit"), "",
	       percent(policy, "own_guess_rate"));
	printf(FIELD "%" PRIu64 " bits, against someone who knows both and guesses %.1f%%\n"
	       FIELD "if twice the boards, or dumps four or more times as long, showed\n"
	       FIELD "the same, this code would have %" PRIu64 " bits\n", "strength",
	       integer(policy, "least_strength_bits"), percent(policy, "guess_rate"), "", "",
	       integer(policy, "strength_with_more_bits"));
	printf(FIELD "a board with stripes of %.0f%% and %.0f%% ones holds a noise of %.1f%%\n",
	       "reserve", reserve, 100 - reserve, percent(policy, "reserve_noise"));
	printf(FIELD "%" PRIu64 " of %" PRIu64 " single reads were refused (%.1f%%)\n", "first boots",
	       refused, tried, 100 * (double)refused / (double)tried);
}

void print_policy(const struct libpufkey_report *policy)
{
	print_code(policy);
	printf(FIELD "%" PRIu64 " bytes each, for a noise of %.2f%% and a strength of %" PRIu64
	       " bits;\n" FIELD "%d bytes more with a chosen root, as after reenroll\n", "helper files",
	       integer(policy, "helper_file_bytes"), percent(policy, "design_noise"),
	       integer(policy, "strength_bits"), "", PUFKEY_ROOT_BYTES);
	if (integer(policy, "self_enroll"))
		printf(FIELD "by the module itself, or by the tool; a policy of version 2\n", "enrollment");
	if (has(policy, "evidence_bytes"))
		print_memory_evidence(policy);
	else if (has(policy, "agreement"))
		print_counts_evidence(policy);
	else
		printf(FIELD "%" PRIu64 " boards\n", "evidence", integer(policy, "chips"));
	if (has(policy, "measured_noise"))
		printf(FIELD "the noisiest board has %.2f%%\n", "noise", percent(policy, "measured_noise"));
	if (has(policy, "model_digest"))
		printf(FIELD "%s\n", "fleet model", text(policy, "model_digest"));
	printf(FIELD "%s\n", "digest", text(policy, "digest"));
}

void print_enrollment(const struct libpufkey_report *enrollment)
{
	const bool ro = is(enrollment, "profile", "ro");
	const struct pufkey_area cells = {
		integer(enrollment, "phys") + integer(enrollment, "offset_bytes"),
		integer(enrollment, "window_bytes")
	};

	print_layout(enrollment);
	if (has(enrollment, "phys"))
		printf(FIELD "%s\n", "addresses", pufkey_area_name(cells).text);
	printf(FIELD "%" PRIu64 " bits changed by the quantizer\n", "distortion",
	       integer(enrollment, "distortion_bits"));
	printf(FIELD "%.1e at a noise of %.2f%%%s (%s)\n", "failure rate",
	       libpufkey_report_real(enrollment, "failure_rate"),
	       percent(enrollment, "design_noise"), ro ? " in the chosen signs" : "",
	       ro || is(enrollment, "profile", "sram") || integer(enrollment, "format_version") > 1 ?
	       "calculated bound" : "the design's target");
	if (has(enrollment, "margin_percent"))
		printf(FIELD "%" PRIu64 "%% expected of a fresh read (from %" PRIu64
		       " reads used, each held back in turn)\n", "noise margin",
		       integer(enrollment, "margin_percent"), integer(enrollment, "reads_used"));
	if (has(enrollment, "measured_noise"))
		printf(FIELD "%.2f%% measured%s\n", "noise", percent(enrollment, "measured_noise"),
		       ro ? " in all signs" : "");
	else
		printf(FIELD "unknown: noise not measured\n", "noise margin");
	printf(FIELD "%" PRIu64 " bits of entropy remain given the helper file, with %.1f%% of\n"
	       FIELD "bits guessable (estimate: %s)\n", "strength",
	       integer(enrollment, "strength_bits"), percent(enrollment, "guess_rate"), "",
	       text(enrollment, "strength_method"));
	if (!integer(enrollment, "strength_confirmed"))
		printf(FIELD "unconfirmed: one read cannot tell a PUF from stored data\n", "");
}

void print_identity(const struct libpufkey_report *enrollment)
{
	printf(FIELD "%s\n", "device ID", text(enrollment, "device_id"));
	printf(FIELD "%s\n", "digest", text(enrollment, "digest"));
}

void print_window_start(const struct libpufkey_report *enrollment, bool named)
{
	fputs("The module's window must start ", stdout);
	if (has(enrollment, "phys"))
		printf("at 0x%" PRIx64, integer(enrollment, "phys"));
	else
		fputs("where the reads do", stdout);
	printf(", and hold at least %" PRIu64 " bytes.\n",
	       integer(enrollment, "offset_bytes") + integer(enrollment, "window_bytes"));
	if (has(enrollment, "phys") && !named)
		printf("If it starts elsewhere, destroy this file and %s with --window ADDR+SIZE.\n",
		       has(enrollment, "policy_version") ? "run again" : "enroll");
}

static void print_memory(const struct libpufkey_report *chip)
{
	const bool placed = has(chip, "address");
	const struct pufkey_area area = {
		integer(chip, placed ? "address" : "offset_bytes"), integer(chip, "bytes")
	};
	double least = 100, most = 0;

	for (size_t p = 0; item(chip, "position_ones", p); p++) {
		least = fmin(least, percent(item(chip, "position_ones", p), NULL));
		most = fmax(most, percent(item(chip, "position_ones", p), NULL));
	}
	printf(FIELD "%" PRIu64 " of %" PRIu64 " bytes, at %s %s\n", "healthy",
	       integer(chip, "healthy_bytes"), area.bytes, placed ? "addresses" : "offsets",
	       pufkey_area_name(area).text);
	printf(FIELD "%.1f%% ones; %.1f%% to %.1f%% by KiB; %.1f%% to %.1f%% by bit position\n",
	       "bias", percent(chip, "ones"), percent(chip, "least_region_ones"),
	       percent(chip, "most_region_ones"), least, most);
	if (integer(chip, "strongest_lag_bits"))
		printf(FIELD "%.2f at a lag of %" PRIu64 " bits is the strongest\n", "correlation",
		       libpufkey_report_real(chip, "strongest_correlation"),
		       integer(chip, "strongest_lag_bits"));
	else
		printf(FIELD "none beyond chance, at any lag\n", "correlation");
}

/* Returns whether any is a warning. */
static bool print_findings(const struct libpufkey_report *report)
{
	const struct libpufkey_report *finding;
	bool warned = false;

	for (size_t i = 0; (finding = item(report, "findings", i)); i++) {
		print_finding(stdout, "", text(finding, "level"), text(finding, "template"));
		warned |= is(finding, "level", "warning");
	}
	return warned;
}

static void print_chip(const struct libpufkey_report *chip, size_t number)
{
	printf("Chip %zu: %s\n", number, text(chip, "name"));
	printf(FIELD "%" PRIu64 " used of %" PRIu64 "\n", "reads", integer(chip, "reads_used"),
	       integer(chip, "reads"));
	if (has(chip, "coefficients"))
		printf(FIELD "%.1f%% ones, in the signs of %" PRIu64 " coefficients\n", "bias",
		       percent(chip, "ones"), integer(chip, "coefficients"));
	else if (has(chip, "bytes"))
		print_memory(chip);
	if (has(chip, "noise"))
		printf(FIELD "%.2f%% in a fresh read; %.1f%% of the bits are stable\n", "noise",
		       percent(chip, "noise"), percent(chip, "stable"));
	if (has(chip, "enrollment")) {
		puts("Enrollment would choose:");
		print_enrollment(libpufkey_report_part(chip, "enrollment"));
	}
}

void print_assessment(const struct libpufkey_report *assessment)
{
	const struct libpufkey_report *fleet = libpufkey_report_part(assessment, "between_chips");
	bool warned = false;
	size_t chips = 0;

	for (const struct libpufkey_report *chip; (chip = item(assessment, "chips", chips));) {
		print_chip(chip, ++chips);
		warned |= print_findings(chip);
		putchar('\n');
	}
	if (has(fleet, NULL)) {
		printf("Between the %zu chips, over %" PRIu64 " bytes:\n", chips,
		       integer(fleet, "bytes"));
		printf(FIELD "%.1f%%; chance would give %.1f%%\n", "distance",
		       percent(fleet, "distance"), percent(fleet, "distance_by_chance"));
		printf(FIELD "%.1f%% are the same in all; chance would give %.1f%%\n",
		       "common cells", percent(fleet, "common"), percent(fleet, "common_by_chance"));
	}
	warned |= print_findings(assessment);
	if (has(fleet, NULL) || item(assessment, "findings", 0))
		putchar('\n');
	if (!integer(assessment, "usable"))
		puts("Verdict: not usable, for the cause named above.");
	else
		printf("Verdict: usable%s.\n", warned ? ", but read the warnings" : "");
}
