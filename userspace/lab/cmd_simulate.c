// SPDX-License-Identifier: GPL-2.0
/* The commands that run trials: simulate, estimate and uniformity. */
#include "commands.h"
#include "sim/polar.h"
#include "sim/uniformity.h"

static int choose_polar(const struct lab_options *options, struct lab_polar *polar)
{
	if (options->profile || options->code || options->list)
		return lab_misuse("--polar goes with none of --profile, --code and --list.");
	if (options->polar != 512 && options->polar != 1024)
		return lab_misuse("--polar takes 512 or 1024.");
	if (options->helper_bits > options->polar - LAB_POLAR_SECRET_BITS ||
	    (!options->helper_bits && strcmp(options->channel, "plain") != 0))
		return lab_misuse("this polar code needs --helper-bits from 1 to %d.",
				  (int)options->polar - LAB_POLAR_SECRET_BITS);
	lab_polar_init(polar, (unsigned int)options->polar,
		       (unsigned int)options->helper_bits);
	return PUFKEY_EXIT_OK;
}

static struct json_object *describe_polar(const struct lab_polar *polar)
{
	struct json_object *report = json_object_new_object();

	lab_add_text(report, "profile", "polar");
	lab_add_count(report, "puf_bits", polar->length);
	lab_add_count(report, "secret_bits", LAB_POLAR_SECRET_BITS);
	lab_add_count(report, "helper_bits", polar->helper_bits);
	return report;
}

static struct lab_experiment experiment_of(const struct lab_options *options)
{
	return (struct lab_experiment){
		.channel = strcmp(options->channel, "plain") ? LAB_END_TO_END : LAB_PLAIN,
		.noise = options->noise,
		.seed = options->seed,
		.stream = LAB_STREAM_SIMULATE,
	};
}

static void add_conditions(struct json_object *report,
			   const struct lab_experiment *experiment,
			   const struct lab_tally *tally)
{
	static const char *const channels[] = {
		[LAB_END_TO_END] = "end-to-end",
		[LAB_PAIRS] = "end-to-end, pairs of cells",
		[LAB_PLAIN] = "plain",
	};
	const bool unpaired = experiment->channel == LAB_PLAIN && experiment->design &&
			      experiment->design->profile == PUFKEY_PROFILE_SRAM;

	lab_add_text(report, "channel",
		     unpaired ? "plain, without pairs of cells" : channels[experiment->channel]);
	lab_add_real(report, "noise", experiment->noise);
	lab_add_count(report, "seed", experiment->seed);
	lab_add_real(report, "distortion", lab_distortion(experiment, tally));
}

static int run_simulate(const struct lab_options *options)
{
	struct lab_experiment experiment = experiment_of(options);
	struct pufkey_design design = { 0 };
	struct json_object *report;
	struct pufkey_error error;
	struct lab_polar polar;
	struct lab_tally tally;
	int status;

	if (options->polar) {
		status = choose_polar(options, &polar);
		experiment.polar = &polar;
	} else if (options->helper_bits) {
		status = lab_misuse("--helper-bits goes only with --polar.");
	} else {
		status = lab_choose_nested(options, &design);
		experiment.design = &design;
	}
	if (status)
		return status;
	if (design.profile == PUFKEY_PROFILE_SRAM && experiment.channel != LAB_PLAIN)
		experiment.channel = LAB_PAIRS;

	if (lab_run_resumable(&experiment, options->trials, options->checkpoint,
			      &tally, &error))
		return lab_refuse(&error);

	report = options->polar ? describe_polar(&polar) : lab_describe(&design);
	add_conditions(report, &experiment, &tally);
	lab_add_count(report, "trials", tally.trials);
	lab_add_failures(report, "", tally.failures, tally.trials);
	if (design.list_size > 1)
		lab_add_failures(report, "_without_list", tally.first_wrong, tally.trials);
	return lab_report(report, options->json);
}

const struct lab_command lab_cmd_simulate = {
	"simulate", "count failures, with exact confidence limits",
	(const struct lab_use[]){
		{ "profile", NULL }, { "code", NULL }, { "polar", NULL },
		{ "helper-bits", NULL }, { "noise", LAB_REQUIRED },
		{ "design-noise", NULL }, { "trials", LAB_REQUIRED },
		{ "channel", "end-to-end" }, { "list", NULL }, { "seed", "1" },
		{ "checkpoint", NULL }, { "json", NULL }, { 0 },
	},
	run_simulate,
	"--profile paper-384-8 --noise 0.0149 --trials 1e4",
};

static int run_estimate(const struct lab_options *options)
{
	struct lab_experiment experiment = experiment_of(options);
	struct lab_tally tally = { 0 };
	struct pufkey_design design;
	struct json_object *report;
	const int status = lab_choose_nested(options, &design);

	if (status)
		return status;
	if (design.profile == PUFKEY_PROFILE_SRAM)
		return lab_misuse("estimate has no model of pairs of cells. Use simulate for sram.");
	if (options->noise < 1e-6)
		return lab_misuse("estimate needs a --noise of at least 1e-6.");

	experiment.design = &design;
	experiment.aim = isnan(options->failure_rate) ? design.failure_rate :
							options->failure_rate;
	lab_run(&experiment, options->trials, &tally);

	report = lab_describe(&design);
	add_conditions(report, &experiment, &tally);
	lab_add_estimate(report, &tally, design.list_size);
	return lab_report(report, options->json);
}

const struct lab_command lab_cmd_estimate = {
	"estimate", "estimate a small failure rate quickly, by importance sampling",
	(const struct lab_use[]){
		{ "profile", NULL }, { "code", NULL }, { "noise", LAB_REQUIRED },
		{ "design-noise", NULL }, { "failure-rate", NULL }, { "trials", "50000" },
		{ "channel", "end-to-end" }, { "list", NULL }, { "seed", "1" },
		{ "json", NULL }, { 0 },
	},
	run_estimate,
	"--profile paper-384-8 --noise 0.0149 --trials 1e4",
};

static int run_uniformity(const struct lab_options *options)
{
	struct lab_uniformity_test test[LAB_UNIFORMITY_TESTS];
	struct pufkey_design design;
	struct json_object *report;
	const int status = lab_choose_nested(options, &design);
	bool passed = true;

	if (status)
		return status;
	/* Below this the normal approximation is poor; above, memory runs short. */
	if (options->trials < 2000 || options->trials > 10000000)
		return lab_misuse("uniformity takes --trials from 2000 to 1e7.");

	report = lab_describe(&design);
	lab_add_flag(report, "dither", !options->no_dither);
	lab_add_count(report, "trials",
		      lab_uniformity(&design.code, !options->no_dither,
				     options->trials, options->seed, test));
	for (size_t i = 0; i < LAB_UNIFORMITY_TESTS; i++) {
		struct json_object *row = lab_add_row(report, "tests");

		lab_add_text(row, "name", test[i].name);
		lab_add_count(row, "parities", test[i].parities);
		lab_add_real(row, "chi_square", test[i].chi_square);
		lab_add_real(row, "largest_deviation", test[i].largest_deviation);
		lab_add_real(row, "lean", test[i].lean);
		lab_add_real(row, "p_value", test[i].p_value);
		lab_add_flag(row, "passed", test[i].passed);
		passed &= test[i].passed;
	}
	lab_add_flag(report, "passed", passed);
	return lab_report(report, options->json) || !passed ? PUFKEY_EXIT_NO :
							      PUFKEY_EXIT_OK;
}

const struct lab_command lab_cmd_uniformity = {
	"uniformity", "test that the secret is uniform and independent of the helper bits",
	(const struct lab_use[]){
		{ "profile", NULL }, { "code", NULL }, { "design-noise", NULL },
		{ "trials", "200000" }, { "no-dither", NULL }, { "seed", "1" },
		{ "json", NULL }, { 0 },
	},
	run_uniformity,
	"--profile paper-384-8 --trials 1e4",
};
