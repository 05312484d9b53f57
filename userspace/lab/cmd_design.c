// SPDX-License-Identifier: GPL-2.0
/* The commands that write code files: design and export. */
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/codes/codefile_write.h"
#include "lib/enroll/bound.h"

#include "analysis/spectrum.h"
#include "commands.h"
#include "design/design.h"
#include "parallel.h"

#define PAPER_TRIALS	1000000
#define MEASURED_TRIALS	20000

/* A search may take hours: find out first whether its result can be kept. */
static int check_output(const struct lab_options *options, struct pufkey_error *error)
{
	char *copy = strdup(options->output);
	int status = 0;

	if (!options->force && !access(options->output, F_OK))
		status = pufkey_fail(error, "%s exists. Name another file, or add --force.",
				     options->output);
	else if (!copy || access(dirname(copy), W_OK))
		status = pufkey_fail(error, "cannot write %s: %s", options->output,
				     strerror(errno));
	free(copy);
	return status;
}

static int write_design(const struct lab_options *options,
			const struct pufkey_design *design, struct pufkey_error *error)
{
	struct json_object *file = pufkey_codefile_json(design);
	const int status = lab_json_write(file, options->output, options->force, error);

	json_object_put(file);
	return status;
}

static struct lab_brief brief_of(const struct lab_options *options)
{
	const bool measured = !strcmp(options->method, "measured");
	const u64 trials = measured ? MEASURED_TRIALS : PAPER_TRIALS;

	return (struct lab_brief){
		.target = { (unsigned int)options->secret_bits, options->noise,
			    options->failure_rate },
		.memory = (unsigned int)options->memory,
		.width = (unsigned int)options->width,
		.helper_bits = (unsigned int)options->helper_bits,
		.list_size = (unsigned int)options->list,
		.measured = measured,
		.freeze_randomly = !strcmp(options->freeze, "random"),
		.iterations = options->iterations,
		.extra_iterations = options->extra_iterations,
		.candidates = options->candidates,
		.trials = options->trials ? options->trials : trials,
		.seed = options->seed,
	};
}

static struct json_object *summarize(const struct lab_options *options,
				     const struct pufkey_design *design,
				     const struct lab_findings *findings)
{
	const struct lab_experiment experiment = { .design = design, .seed = options->seed };
	struct json_object *report = lab_describe(design);
	struct pufkey_code mother = design->code;
	struct lab_trellis trellis;
	char advice[512];
	double paths;

	mother.extras = 0;
	lab_trellis_init(&trellis, &mother);
	lab_add_count(report, "free_distance", lab_free_distance(&trellis, &paths));
	lab_add_real(report, "multiplicity", paths / mother.steps);
	if (options->exact) {
		struct lab_spectrum spectrum = lab_enumerator(&mother, NULL);

		lab_add_real(report, "union_bound_crossover",
			     lab_union_noise(&spectrum, design->failure_rate, LAB_TIES_FAIL));
		lab_spectrum_free(&spectrum);
	}
	if (findings->crossover > 0) {
		lab_add_real(report, "crossover", findings->crossover);
		lab_add_real(report, "distortion_allowed", findings->distortion_allowed);
	}
	lab_add_real(report, "distortion", lab_mean_distortion(experiment));
	if (findings->estimate.trials)
		lab_add_estimate(report, &findings->estimate, design->list_size);

	snprintf(advice, sizeof(advice), "pufkey-lab simulate --code %s --noise %g --trials %.0f",
		 options->output, design->noise, ceil(3 / design->failure_rate));
	lab_add_text(report, "to_prove_it", advice);
	return report;
}

static int run_design(const struct lab_options *options)
{
	const struct lab_brief brief = brief_of(options);
	struct lab_findings findings;
	struct pufkey_design result;
	struct pufkey_error error;

	if (options->secret_bits < PUFKEY_MIN_SECRET_BITS || options->secret_bits % 8)
		return lab_misuse("--secret-bits takes a multiple of 8 from %d to %d.",
				  PUFKEY_MIN_SECRET_BITS, PUFKEY_MAX_SECRET_BITS);
	if (options->noise < 1e-6 || options->noise >= 0.5)
		return lab_misuse("design needs a --noise of at least 1e-6, and under 0.5.");
	if (options->exact && options->memory > LAB_MAX_EXACT_MEMORY)
		return lab_misuse("--exact takes memories up to %d.", LAB_MAX_EXACT_MEMORY);
	if (options->given_cut_short)
		return lab_misuse("the options are too long for the code file to record. Leave out those that have their default.");

	if (lab_cluster_status(lab_is_leader() && check_output(options, &error)) ||
	    lab_design(&brief, &result, &findings, &error))
		return lab_refuse(&error);
	snprintf(result.command, sizeof(result.command), "pufkey-lab design%s%s",
		 options->given, strstr(options->given, " --seed ") ? "" : " --seed 1");
	if (lab_cluster_status(lab_is_leader() && write_design(options, &result, &error)))
		return lab_refuse(&error);
	return lab_report(summarize(options, &result, &findings), options->json);
}

const struct lab_command lab_cmd_design = {
	"design", "design a nested code, for 'pufkey enroll --code'",
	(const struct lab_use[]){
		{ "output", LAB_REQUIRED }, { "noise", LAB_REQUIRED },
		{ "secret-bits", "128" }, { "failure-rate", "1e-6" }, { "memory", "11" },
		{ "width", NULL }, { "helper-bits", NULL }, { "list", "1" },
		{ "method", "paper" }, { "freeze", "even" }, { "iterations", "10000" },
		{ "extra-iterations", "10000" }, { "candidates", "4" }, { "trials", NULL },
		{ "exact", NULL }, { "seed", "1" }, { "force", NULL }, { "json", NULL },
		{ 0 },
	},
	run_design,
	"--noise 0.02 --memory 11 -o board.json",
};

/*
 * A code file's noise is that of single bits. sram is sized for pairs of cells,
 * where a flip mostly erases a bit, so as single bits it takes less.
 */
static double noise_of_single_bits(const struct pufkey_design *design)
{
	struct pufkey_channel channel = { design->noise, 1 };

	while (pufkey_bound(&design->code, channel,
			    pufkey_bound_events(&design->code, channel)) > design->failure_rate)
		channel.noise = floor(channel.noise * 9900) / 10000;
	return channel.noise;
}

static int run_export(const struct lab_options *options)
{
	struct pufkey_design result;
	struct pufkey_error error;
	const int status = lab_choose_design(options, &result);

	if (status)
		return status;
	if (result.profile == PUFKEY_PROFILE_SRAM)
		result.noise = noise_of_single_bits(&result);
	if (options->profile && !*result.command)
		snprintf(result.command, sizeof(result.command), "pufkey-lab export%s",
			 options->given);
	if (!options->output)
		return lab_report(pufkey_codefile_json(&result), true);
	if (lab_cluster_status(lab_is_leader() && (check_output(options, &error) ||
						   write_design(options, &result, &error))))
		return lab_refuse(&error);
	return PUFKEY_EXIT_OK;
}

const struct lab_command lab_cmd_export = {
	"export", "print a code as a code file, with the command that made it",
	(const struct lab_use[]){
		{ "profile", NULL }, { "code", NULL }, { "design-noise", NULL },
		{ "output", NULL }, { "force", NULL }, { 0 },
	},
	run_export,
	"--profile compact -o compact.json",
};
