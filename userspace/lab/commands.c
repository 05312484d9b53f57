// SPDX-License-Identifier: GPL-2.0
/* What several commands share. */
#include <stdio.h>

#include <lib/codefile.h>

#include "analysis/stats.h"
#include "commands.h"
#include "sim/source.h"

static int sized_profile(const struct lab_options *options, int profile,
			 struct pufkey_design *design)
{
	(void)options; (void)design;
	return lab_misuse("%s is sized at enrollment.", pufkey_profile_name(profile));
}

static int unknown_profile(const char *name)
{
	char names[256] = "";

	for (unsigned int i = 1; pufkey_profile_find(pufkey_profile_name(i)) > 0; i++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 i > 1 ? ", " : "", pufkey_profile_name(i));
	return lab_misuse("there is no profile '%s'. Choose from %s.", name, names);
}

int lab_choose_design(const struct lab_options *options, struct pufkey_design *design)
{
	struct pufkey_error error;
	int profile;

	if (!options->profile == !options->code)
		return lab_misuse("name one code, with --profile NAME or --code FILE.");
	if (options->code)
		return pufkey_codefile_read(design, options->code, &error) ?
			       lab_refuse(&error) : PUFKEY_EXIT_OK;

	profile = pufkey_profile_find(options->profile);
	if (profile < 0)
		return unknown_profile(options->profile);
	if (pufkey_design_builtin(design, profile))
		return PUFKEY_EXIT_OK;
	return sized_profile(options, profile, design);
}

int lab_choose_nested(const struct lab_options *options, struct pufkey_design *design)
{
	const int status = lab_choose_design(options, design);
	struct pufkey_error error;

	if (status)
		return status;
	if (options->list)
		design->list_size = (unsigned int)options->list;
	if (lab_quantizable(&design->code))
		return PUFKEY_EXIT_OK;
	pufkey_error_set(&error, "the quantizer takes at most %d extra inputs in a step. Design a code with fewer.",
			 PUFKEY_MAX_FREE_EXTRAS);
	return lab_refuse(&error);
}

struct json_object *lab_describe(const struct pufkey_design *design)
{
	struct json_object *report = json_object_new_object();
	const struct pufkey_code *code = &design->code;

	lab_add_text(report, "profile", pufkey_profile_name(design->profile));
	lab_add_count(report, "puf_bits", pufkey_code_puf_bits(code));
	lab_add_count(report, "secret_bits", code->steps);
	lab_add_count(report, "helper_bits", pufkey_code_helper_bits(code));
	lab_add_count(report, "memory", code->memory);
	lab_add_count(report, "list_size", design->list_size);
	return report;
}

void lab_add_failures(struct json_object *report, const char *suffix, u64 failures,
		      u64 trials)
{
	const struct {
		const char *key;
		double value;
	} rates[] = {
		{ "failure_rate", (double)failures / (double)trials },
		{ "upper_bound_95", lab_rate_upper(failures, trials, 0.05) },
		{ "interval_95_low", lab_rate_lower(failures, trials, 0.025) },
		{ "interval_95_high", lab_rate_upper(failures, trials, 0.025) },
	};
	char key[64];

	snprintf(key, sizeof(key), "failures%s", suffix);
	lab_add_count(report, key, failures);
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		snprintf(key, sizeof(key), "%s%s", rates[i].key, suffix);
		lab_add_real(report, key, rates[i].value);
	}
}

static double standard_error(const struct lab_weight *weight, double trials)
{
	return sqrt(fmax(0, weight->squares - weight->sum * weight->sum / trials)) / trials;
}

void lab_add_estimate(struct json_object *report, const struct lab_tally *tally,
		      unsigned int list_size)
{
	const double trials = (double)tally->trials;

	lab_add_count(report, "trials", tally->trials);
	lab_add_count(report, "provoked_failures", tally->failures);
	/* With no failure to weigh, the estimate is unknown rather than zero. */
	lab_add_real(report, "estimate", tally->failures ? tally->weight.sum / trials : NAN);
	lab_add_real(report, "standard_error",
		     tally->failures ? standard_error(&tally->weight, trials) : NAN);
	if (list_size > 1 && tally->first_wrong) {
		lab_add_real(report, "estimate_without_list", tally->first_weight.sum / trials);
		lab_add_real(report, "standard_error_without_list",
			     standard_error(&tally->first_weight, trials));
	}
}
