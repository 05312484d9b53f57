// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <strings.h>

#include "command.h"
#include "commands.h"
#include "io/file.h"
#include "json.h"
#include "text.h"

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

static int save_plot(const struct libpufkey_report *assessment, const char *path)
{
	struct pufkey_error error;
	size_t bytes;
	const void *svg = libpufkey_report_data(assessment, "plot", &bytes);

	if (!svg)
		return fail("there is nothing to plot");
	if (pufkey_file_write(path, svg, bytes, 0600, true, &error))
		return fail("%s", error.text);
	return PUFKEY_EXIT_OK;
}

static int assess(struct command *command)
{
	const struct options *options = &command->options;
	const char *plot = options->given[OPT_PLOT];
	const char *suffix = plot ? strrchr(plot, '.') : ".svg";
	enum libpufkey_result result;
	int status;

	/* A plot replaces its file, so it must not take a read's name by a slip. */
	if (!suffix || strcasecmp(suffix, ".svg") != 0)
		return usage_error(options, "--plot draws SVG: give it a name that ends in .svg");
	status = command_load_reads(command, 0, options->operands) ?: command_load_design(command);
	if (status)
		return status;

	result = libpufkey_assess(command->reads, options->settings, command_report(command));
	if (!libpufkey_report_part(command->report, "verdict"))
		return command_take(command, result);
	if (options->given[OPT_JSON])
		json_print(json_of(command->report));
	else
		print_assessment(command->report);
	status = plot ? save_plot(command->report, plot) : PUFKEY_EXIT_OK;
	return result ? PUFKEY_EXIT_NO : status;
}

int cmd_assess(int argc, char **argv)
{
	return command_run(&syntax, assess, argc, argv);
}
