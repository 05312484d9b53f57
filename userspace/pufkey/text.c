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
	return text(item(report, F(FINDINGS), 0), F(TEMPLATE));
}

void print_finding(FILE *to, const char *prefix, const char *level, const char *template)
{
	fprintf(to, "%s%s: %s\n", prefix, strcmp(level, "refusal") ? level : "refused",
		pufkey_with_flags(template).text);
}

static void end_verdict(bool warned)
{
	puts(warned ? ", but read the warnings." : ".");
}

void print_enrollment_verdict(const struct libpufkey_report *enrollment, bool warned)
{
	printf("The chip is enrolled, with an estimated strength of %" PRIu64 " bits",
	       integer(enrollment, F(STRENGTH_BITS)));
	end_verdict(warned);
}

void print_policy_verdict(const struct libpufkey_report *policy, bool warned)
{
	printf("These %" PRIu64 " boards support a policy with an estimated strength of %" PRIu64
	       " bits", integer(policy, F(CHIPS)), integer(policy, F(LEAST_STRENGTH_BITS)));
	end_verdict(warned);
}

static void print_code(const struct libpufkey_report *helper)
{
	const u64 bits = integer(helper, F(PUF_BITS)), secret_bits = integer(helper, F(SECRET_BITS));

	printf(FIELD "%s\n", "profile", text(helper, F(PROFILE)));
	printf(FIELD "%" PRIu64 " bytes at offset %" PRIu64 ", ", "window",
	       integer(helper, F(WINDOW_BYTES)), integer(helper, F(OFFSET_BYTES)));
	if (is(helper, F(FRONT_END), "pairs"))
		printf("as pairs of cells %" PRIu64 " apart\n", integer(helper, F(PAIR_DISTANCE_BITS)));
	else if (is(helper, F(FRONT_END), "cells"))
		puts("as single cells");
	else
		puts("as ring-oscillator counts");
	printf(FIELD "%" PRIu64 " PUF bits, a %" PRIu64 "-bit secret, %" PRIu64
	       " helper bits; memory %" PRIu64 ", rate 1/%.3g", "code", bits, secret_bits,
	       integer(helper, F(HELPER_BITS)), integer(helper, F(MEMORY)),
	       (double)bits / (double)secret_bits);
	if (integer(helper, F(LIST_SIZE)) > 1)
		printf(", list of %" PRIu64, integer(helper, F(LIST_SIZE)));
	putchar('\n');
}

static void print_layout(const struct libpufkey_report *helper)
{
	print_code(helper);
	printf(FIELD "%" PRIu64 " bytes, format %" PRIu64 ", with a %s root\n", "helper file",
	       integer(helper, F(FILE_BYTES)), integer(helper, F(FORMAT_VERSION)),
	       integer(helper, F(CHOSEN_ROOT)) ? "chosen" : "generated");
}

void print_helper(const struct libpufkey_report *helper)
{
	print_layout(helper);
	printf(FIELD, "generators");
	for (size_t i = 0; item(helper, F(GENERATORS), i); i++)
		printf("%s ", text(item(helper, F(GENERATORS), i), NULL));
	puts("(octal)");
	if (has(helper, F(DESIGN_NOISE)))
		printf(FIELD "for about %.1f%%, on a distortion of %.1f%%\n", "noise",
		       percent(helper, F(DESIGN_NOISE)), percent(helper, F(DISTORTION)));
	if (has(helper, F(MODEL_ID)))
		printf(FIELD "the one whose digest starts with %s\n", "fleet model",
		       text(helper, F(MODEL_ID)));
	printf(FIELD "%s\n", "digest", text(helper, F(DIGEST)));
}

static void print_counts_evidence(const struct libpufkey_report *policy)
{
	printf(FIELD "%" PRIu64 " boards and %" PRIu64 " reads; the weakest board has %" PRIu64
	       " bits of strength\n", "evidence", integer(policy, F(CHIPS)),
	       integer(policy, F(READS_USED)), integer(policy, F(LEAST_STRENGTH_BITS)));
	printf(FIELD "two boards agree in %.1f%% of %" PRIu64 " bits compared, so what all\n"
	       FIELD "share makes at most %.1f%% of the bits guessable (95%% confidence);\n"
	       FIELD "the strength assumes that they share nothing\n", "",
	       percent(policy, F(AGREEMENT)), integer(policy, F(COMPARED_BITS)), "",
	       percent(policy, F(COMMON_GUESS_LIMIT)), "");
}

static void print_memory_evidence(const struct libpufkey_report *policy)
{
	const double reserve = percent(policy, F(RESERVE_RARER_SHARE));
	const u64 tried = integer(policy, F(READS_TRIED)), refused = integer(policy, F(READS_REFUSED));

	printf(FIELD "%" PRIu64 " boards, %" PRIu64 " reads and %" PRIu64 " KiB of healthy cells\n"
	       FIELD "two boards agree in %.2f%% of %" PRIu64 " pairs compared, so what all\n"
	       FIELD "share makes at most %.1f%% of the pairs guessable (99.8%% confidence);\n"
	       FIELD "a board's own pattern makes up to %.1f%% guessable\n", "evidence",
	       integer(policy, F(CHIPS)), integer(policy, F(READS_USED)),
	       integer(policy, F(EVIDENCE_BYTES)) / 1024, "", percent(policy, F(AGREEMENT)),
	       integer(policy, F(COMPARED_BITS)), "", percent(policy, F(COMMON_GUESS_LIMIT)), "",
	       percent(policy, F(OWN_GUESS_RATE)));
	printf(FIELD "%" PRIu64 " bits, even if an attacker knows both patterns, and so guesses\n"
	       FIELD "%.1f%% of the pairs; if twice the boards, or dumps four or more times\n"
	       FIELD "as long, showed the same, this code would have %" PRIu64 " bits\n", "strength",
	       integer(policy, F(LEAST_STRENGTH_BITS)), "", percent(policy, F(GUESS_RATE)), "",
	       integer(policy, F(STRENGTH_WITH_MORE_BITS)));
	printf(FIELD "a board with stripes of %.0f%% and %.0f%% ones holds a noise of %.1f%%\n",
	       "reserve", reserve, 100 - reserve, percent(policy, F(RESERVE_NOISE)));
	printf(FIELD "%" PRIu64 " of %" PRIu64 " single reads were refused (%.1f%%)\n", "first boots",
	       refused, tried, 100 * (double)refused / (double)tried);
}

void print_policy(const struct libpufkey_report *policy)
{
	print_code(policy);
	printf(FIELD "%" PRIu64 " bytes each, for a noise of %.2f%% and a strength of %" PRIu64
	       " bits;\n" FIELD "%d bytes more with a chosen root, as after reenroll\n", "helper files",
	       integer(policy, F(HELPER_FILE_BYTES)), percent(policy, F(DESIGN_NOISE)),
	       integer(policy, F(STRENGTH_BITS)), "", PUFKEY_ROOT_BYTES);
	if (integer(policy, F(SELF_ENROLL)))
		printf(FIELD "by the module itself, or by the tool; a policy of version 2\n", "enrollment");
	if (has(policy, F(EVIDENCE_BYTES)))
		print_memory_evidence(policy);
	else if (has(policy, F(AGREEMENT)))
		print_counts_evidence(policy);
	else
		printf(FIELD "%" PRIu64 " boards\n", "evidence", integer(policy, F(CHIPS)));
	if (has(policy, F(MEASURED_NOISE)))
		printf(FIELD "the noisiest board has %.2f%%\n", "noise", percent(policy, F(MEASURED_NOISE)));
	if (has(policy, F(MODEL_DIGEST)))
		printf(FIELD "%s\n", "fleet model", text(policy, F(MODEL_DIGEST)));
	printf(FIELD "%s\n", "digest", text(policy, F(DIGEST)));
}

void print_model(const struct libpufkey_report *model)
{
	printf(FIELD "%" PRIu64 " of %" PRIu64 " oscillators each\n", "chips", integer(model, F(CHIPS)),
	       integer(model, F(OSCILLATORS)));
	printf(FIELD "%" PRIu64 " usable\n", "coefficients", integer(model, F(USABLE_COEFFICIENTS)));
	printf(FIELD "%" PRIu64 " bytes; helper files call it %s\n", "model file",
	       integer(model, F(FILE_BYTES)), text(model, F(MODEL_ID)));
	printf(FIELD "%s\n", "digest", text(model, F(DIGEST)));
}

void print_enrollment(const struct libpufkey_report *enrollment)
{
	const bool ro = is(enrollment, F(PROFILE), "ro");
	const struct pufkey_area cells = {
		integer(enrollment, F(PHYS)) + integer(enrollment, F(OFFSET_BYTES)),
		integer(enrollment, F(WINDOW_BYTES))
	};

	print_layout(enrollment);
	if (has(enrollment, F(PHYS)))
		printf(FIELD "%s\n", "addresses", pufkey_area_name(cells).text);
	printf(FIELD "%" PRIu64 " bits changed by the quantizer\n", "distortion",
	       integer(enrollment, F(DISTORTION_BITS)));
	printf(FIELD "%.1e at a noise of %.2f%%%s (%s)\n", "failure rate",
	       libpufkey_report_real(enrollment, F(FAILURE_RATE)),
	       percent(enrollment, F(DESIGN_NOISE)), ro ? " in the chosen signs" : "",
	       ro || is(enrollment, F(PROFILE), "sram") || integer(enrollment, F(FORMAT_VERSION)) > 1 ?
	       "calculated bound" : "the design's target");
	if (has(enrollment, F(MARGIN_PERCENT)))
		printf(FIELD "%" PRIu64 "%% expected of a fresh read (from %" PRIu64
		       " reads used, each held back in turn)\n", "noise margin",
		       integer(enrollment, F(MARGIN_PERCENT)), integer(enrollment, F(READS_USED)));
	if (has(enrollment, F(MEASURED_NOISE)))
		printf(FIELD "%.2f%% measured%s\n", "noise", percent(enrollment, F(MEASURED_NOISE)),
		       ro ? " in all signs" : "");
	else
		printf(FIELD "unknown: noise not measured\n", "noise margin");
	printf(FIELD "%" PRIu64 " bits of entropy remain given the helper file, with %.1f%% of\n"
	       FIELD "bits guessable (estimated)\n", "strength",
	       integer(enrollment, F(STRENGTH_BITS)), percent(enrollment, F(GUESS_RATE)), "");
	if (!integer(enrollment, F(STRENGTH_CONFIRMED)))
		printf(FIELD "unconfirmed: one read cannot tell a PUF from stored data\n", "");
}

void print_identity(const struct libpufkey_report *enrollment)
{
	printf(FIELD "%s\n", "device ID", text(enrollment, F(DEVICE_ID)));
	printf(FIELD "%s\n", "digest", text(enrollment, F(DIGEST)));
}

void print_window_start(const struct libpufkey_report *enrollment, bool named)
{
	fputs("The module's window must start ", stdout);
	if (has(enrollment, F(PHYS)))
		printf("at 0x%" PRIx64, integer(enrollment, F(PHYS)));
	else
		fputs("where the reads do", stdout);
	printf(", and hold at least %" PRIu64 " bytes.\n",
	       integer(enrollment, F(OFFSET_BYTES)) + integer(enrollment, F(WINDOW_BYTES)));
	if (has(enrollment, F(PHYS)) && !named)
		printf("If it starts elsewhere, destroy this file and %s with --window ADDR+SIZE.\n",
		       has(enrollment, F(POLICY_VERSION)) ? "run again" : "enroll");
}

static void print_memory(const struct libpufkey_report *chip)
{
	const bool placed = has(chip, F(ADDRESS));
	const struct pufkey_area area = {
		integer(chip, placed ? F(ADDRESS) : F(OFFSET_BYTES)), integer(chip, F(BYTES))
	};
	double least = 100, most = 0;

	for (size_t p = 0; item(chip, F(POSITION_ONES), p); p++) {
		least = fmin(least, percent(item(chip, F(POSITION_ONES), p), NULL));
		most = fmax(most, percent(item(chip, F(POSITION_ONES), p), NULL));
	}
	printf(FIELD "%" PRIu64 " of %" PRIu64 " bytes, at %s %s\n", "healthy",
	       integer(chip, F(HEALTHY_BYTES)), area.bytes, placed ? "addresses" : "offsets",
	       pufkey_area_name(area).text);
	printf(FIELD "%.1f%% ones; %.1f%% to %.1f%% by KiB; %.1f%% to %.1f%% by bit position\n",
	       "bias", percent(chip, F(ONES)), percent(chip, F(LEAST_REGION_ONES)),
	       percent(chip, F(MOST_REGION_ONES)), least, most);
	if (integer(chip, F(STRONGEST_LAG_BITS)))
		printf(FIELD "%.2f at a lag of %" PRIu64 " bits is the strongest\n", "correlation",
		       libpufkey_report_real(chip, F(STRONGEST_CORRELATION)),
		       integer(chip, F(STRONGEST_LAG_BITS)));
	else
		printf(FIELD "none beyond chance, at any lag\n", "correlation");
}

static void print_findings(const struct libpufkey_report *report)
{
	const struct libpufkey_report *finding;

	for (size_t i = 0; (finding = item(report, F(FINDINGS), i)); i++)
		print_finding(stdout, "", text(finding, F(LEVEL)), text(finding, F(TEMPLATE)));
}

static bool has_warning(const struct libpufkey_report *report)
{
	for (size_t i = 0; item(report, F(FINDINGS), i); i++)
		if (is(item(report, F(FINDINGS), i), F(LEVEL), "warning"))
			return true;
	return false;
}

static void print_chip(const struct libpufkey_report *chip, size_t number)
{
	printf("Chip %zu: %s\n", number, text(chip, F(NAME)));
	printf(FIELD "%" PRIu64 " used of %" PRIu64 "\n", "reads", integer(chip, F(READS_USED)),
	       integer(chip, F(READS)));
	if (has(chip, F(COEFFICIENTS)))
		printf(FIELD "%.1f%% ones, in the signs of %" PRIu64 " coefficients\n", "bias",
		       percent(chip, F(ONES)), integer(chip, F(COEFFICIENTS)));
	else if (has(chip, F(BYTES)))
		print_memory(chip);
	if (has(chip, F(NOISE)))
		printf(FIELD "%.2f%% in a fresh read; %.1f%% of the bits are stable\n", "noise",
		       percent(chip, F(NOISE)), percent(chip, F(STABLE)));
	if (has(chip, F(ENROLLMENT))) {
		puts("Enrollment would choose:");
		print_enrollment(libpufkey_report_part(chip, F(ENROLLMENT)));
	}
}

void print_assessment(const struct libpufkey_report *assessment)
{
	const struct libpufkey_report *fleet = libpufkey_report_part(assessment, F(BETWEEN_CHIPS));
	const bool usable = integer(assessment, F(USABLE));
	bool warned = has_warning(assessment);
	size_t chips = 0;

	for (size_t c = 0; item(assessment, F(CHIPS), c); c++)
		warned |= has_warning(item(assessment, F(CHIPS), c));
	printf("These reads %s", usable ? "are fit to make keys from" :
					  "are not fit to make keys from; the cause is named below");
	end_verdict(usable && warned);
	putchar('\n');
	for (const struct libpufkey_report *chip; (chip = item(assessment, F(CHIPS), chips));) {
		print_chip(chip, ++chips);
		print_findings(chip);
		putchar('\n');
	}
	if (has(fleet, NULL)) {
		printf("Between the %zu chips, over %" PRIu64 " bytes:\n", chips,
		       integer(fleet, F(BYTES)));
		printf(FIELD "%.1f%%; chance would give %.1f%%\n", "distance",
		       percent(fleet, F(DISTANCE)), percent(fleet, F(DISTANCE_BY_CHANCE)));
		printf(FIELD "%.1f%% are the same in all; chance would give %.1f%%\n",
		       "common cells", percent(fleet, F(COMMON)), percent(fleet, F(COMMON_BY_CHANCE)));
	}
	print_findings(assessment);
	if (has(fleet, NULL) || item(assessment, F(FINDINGS), 0))
		putchar('\n');
	if (!usable)
		puts("Verdict: not usable, for the cause named above.");
	else
		printf("Verdict: usable%s.\n", warned ? ", but read the warnings" : "");
}
