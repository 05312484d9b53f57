// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <strings.h>

#include "commands.h"
#include "job.h"
#include "report.h"

static const struct syntax syntax = {
	.synopsis = "[OPTION...] READ...",
	.about = "Measure bias, correlation and noise, find what is not power-up noise, and try\n"
		 "an enrollment without writing it. Exit with 0 if the verdict is 'usable'.\n"
		 "To compare chips, give a directory of reads or a CSV file for each.\n",
	.examples = "  pufkey assess --plot board.svg reads/\n"
		    "  pufkey assess --json board1/ board2/ board3/\n",
	.options = OPTS_PLAN | OPTS_READ | OPT(CHIPS) | OPT(PLOT) | OPT(JSON),
	.min_operands = 1,
	.max_operands = INT_MAX,
};

static int report(const struct job *job, const struct pufkey_assessment *assessment)
{
	const char *plot = job->options.given[OPT_PLOT];
	struct pufkey_error error;

	if (job->options.given[OPT_JSON])
		print_json(assessment_json(assessment));
	else
		print_assessment(assessment);
	if (plot && pufkey_assessment_plot(assessment, plot, &error))
		return fail("%s", error.text);
	return assessment->usable ? PUFKEY_EXIT_OK : PUFKEY_EXIT_NO;
}

static int assess(struct job *job)
{
	const struct options *options = &job->options;
	const char *plot = options->given[OPT_PLOT];
	const char *suffix = plot ? strrchr(plot, '.') : ".svg";
	struct pufkey_assessment assessment;
	struct pufkey_sets sets;
	int status;

	/* A plot replaces its file, so it must not take a read's name by a slip. */
	if (!suffix || strcasecmp(suffix, ".svg") != 0)
		return usage_error(options, "--plot draws SVG: give it a name that ends in .svg");
	status = job_load_reads(job, 0, options->operands);
	if (!status)
		status = job_load_request(job);
	if (status)
		return status;

	pufkey_sets_split(&sets, &job->reads,
			  options->given[OPT_CHIPS] ? job->operand_of : NULL);
	if (!options->given[OPT_CHIPS])
		pufkey_sets_join(&sets, job_has_counts(job), job->request.range);
	pufkey_assess(&assessment, &sets, job_has_counts(job), &job->request);
	status = report(job, &assessment);
	pufkey_assessment_free(&assessment);
	pufkey_sets_free(&sets);
	return status;
}

int cmd_assess(int argc, char **argv)
{
	return job_run(&syntax, assess, argc, argv);
}
