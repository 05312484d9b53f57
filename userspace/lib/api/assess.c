// SPDX-License-Identifier: GPL-2.0
#include "describe.h"
#include "inputs.h"
#include "lib/assess/diagnose.h"
#include "lib/verdict/verdict.h"

static void put_region(struct libpufkey_report *list, const struct pufkey_chip *chip,
		       struct pufkey_run run, enum pufkey_fault fault)
{
	struct libpufkey_report *to = pufkey_put(list, NULL, LIBPUFKEY_GROUP);
	const size_t offset = pufkey_chip_offset(chip, run.first);

	pufkey_put_integer(to, "offset_bytes", offset);
	pufkey_put_address(to, "address", chip->address, offset);
	pufkey_put_integer(to, "bytes", run.count * PUFKEY_BLOCK_BYTES);
	pufkey_put_text(to, "state", pufkey_fault_name(fault));
}

static void put_memory(struct libpufkey_report *to, const struct pufkey_summary *summary,
		       const struct pufkey_chip *chip)
{
	struct libpufkey_report *list;

	pufkey_put_integer(to, "offset_bytes", chip->start);
	pufkey_put_address(to, "address", chip->address, chip->start);
	pufkey_put_integer(to, "bytes", chip->end - chip->start);
	pufkey_put_integer(to, "healthy_bytes", summary->healthy_bytes);
	pufkey_put_share(to, "least_region_ones", summary->least_region_ones);
	pufkey_put_share(to, "most_region_ones", summary->most_region_ones);
	list = pufkey_put(to, "position_ones", LIBPUFKEY_LIST);
	for (size_t p = 0; p < PUFKEY_WORD_POSITIONS; p++)
		pufkey_put_real(list, NULL, summary->position_ones[p]);
	pufkey_put_integer(to, "strongest_lag_bits", summary->strongest.bits);
	pufkey_put_real(to, "strongest_correlation", summary->strongest.correlation);
	list = pufkey_put(to, "regions", LIBPUFKEY_LIST);
	for (struct pufkey_run run = {}; pufkey_chip_next_run(chip, &run);)
		put_region(list, chip, run, chip->block[run.first].fault);
	list = pufkey_put(to, "faults", LIBPUFKEY_LIST);
	for (struct pufkey_flaw flaw = {}; pufkey_faults_next_flaw(chip, &flaw);)
		put_region(list, chip, flaw.run, flaw.fault);
}

static void put_verdict(struct libpufkey_report *to, const struct pufkey_verdict *verdict)
{
	const struct pufkey_chip *chip = verdict->chip;
	struct libpufkey_report *trial;

	pufkey_put_text(to, "name", verdict->set->name);
	pufkey_put_boolean(to, "usable", verdict->usable);
	pufkey_put_integer(to, "reads", verdict->set->count);
	if (chip) {
		pufkey_put_integer(to, "reads_used", chip->count);
		pufkey_put_share(to, "ones", verdict->summary.ones);
		pufkey_put_share(to, "noise", verdict->summary.noise);
		pufkey_put_share(to, "stable", verdict->summary.stable);
		if (chip->signs)
			pufkey_put_integer(to, "coefficients", 8 * chip->end);
		else
			put_memory(to, &verdict->summary, chip);
	}
	trial = pufkey_put(to, "enrollment", verdict->enrolled ? LIBPUFKEY_GROUP : LIBPUFKEY_NONE);
	if (verdict->enrolled)
		pufkey_describe_enrollment(trial, verdict->trial);
	pufkey_put_findings(pufkey_put(to, "findings", LIBPUFKEY_LIST), &verdict->findings);
}

static void put_assessment(struct libpufkey_report *to,
			   const struct pufkey_assessment *assessment)
{
	const struct pufkey_fleet *fleet = &assessment->fleet;
	struct libpufkey_report *part;

	pufkey_put_boolean(to, "usable", assessment->usable);
	pufkey_put_text(to, "verdict", assessment->usable ? "usable" : "not usable");
	part = pufkey_put(to, "chips", LIBPUFKEY_LIST);
	for (size_t c = 0; c < assessment->chips; c++)
		put_verdict(pufkey_put(part, NULL, LIBPUFKEY_GROUP), &assessment->verdict[c]);
	part = pufkey_put(to, "between_chips", fleet->bytes ? LIBPUFKEY_GROUP : LIBPUFKEY_NONE);
	if (!fleet->bytes)
		return;
	pufkey_put_integer(part, "bytes", fleet->bytes);
	pufkey_put_share(part, "distance", fleet->distance);
	pufkey_put_share(part, "distance_by_chance", fleet->distance_by_chance);
	pufkey_put_share(part, "common", fleet->common);
	pufkey_put_share(part, "common_by_chance", fleet->common_by_chance);
}

static enum libpufkey_result assess(struct pufkey_inputs *inputs)
{
	enum libpufkey_result result = pufkey_inputs_plan(inputs);
	struct pufkey_call *call = inputs->call;
	struct pufkey_assessment assessment;
	struct pufkey_sets sets;
	char *svg;

	if (result)
		return result;
	pufkey_sets_split(&sets, &inputs->reads, inputs->settings->chips);
	if (!inputs->settings->chips)
		pufkey_sets_join(&sets, inputs->counts, inputs->request.range);
	pufkey_assess(&assessment, &sets, inputs->counts, &inputs->request, &call->findings);

	put_assessment(call->report, &assessment);
	svg = inputs->settings->plot ? pufkey_assessment_plot(&assessment) : NULL;
	if (svg)
		pufkey_put_data(call->report, "plot", svg, strlen(svg));
	result = assessment.usable ? LIBPUFKEY_OK : LIBPUFKEY_REFUSED;
	pufkey_free(svg);
	pufkey_assessment_free(&assessment);
	pufkey_sets_free(&sets);
	return result;
}

enum libpufkey_result libpufkey_assess(const struct libpufkey_reads *reads,
				       const struct libpufkey_settings *settings,
				       struct libpufkey_report **report)
{
	return pufkey_operate(assess, NULL, reads, settings, NULL, report);
}
