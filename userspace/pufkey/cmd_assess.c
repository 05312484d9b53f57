// SPDX-License-Identifier: GPL-2.0
#include <limits.h>

#include "command.h"
#include "commands.h"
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

static int assess(struct command *command)
{
	const struct options *options = &command->options;
	enum libpufkey_result result;
	int status = command_check_plot(command) ?: command_load_reads(command, 0, options->operands) ?:
		     command_load_design(command);

	if (status)
		return status;

	result = libpufkey_assess(command->reads, options->settings, command_report(command));
	if (!libpufkey_report_part(command->report, "verdict"))
		return command_take(command, result);
	if (options->given[OPT_JSON])
		json_print(json_of(command->report));
	else
		print_assessment(command->report);
	status = command_save_plot(command);
	return result ? PUFKEY_EXIT_NO : status;
}

int cmd_assess(int argc, char **argv)
{
	return command_run(&syntax, assess, argc, argv);
}
