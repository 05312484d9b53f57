// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "commands.h"
#include "json.h"
#include "progress.h"
#include "text.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...]",
	.operands = "READ...",
	.about = "Measure bias, correlation and noise, find what is not power-up noise, and try\n"
		 "an enrollment without writing it. Exit with 0 if the verdict is 'usable'.\n"
		 "To compare chips, give a directory of reads or a CSV file for each.\n",
	.examples = "  pufkey assess --plot board.svg reads/\n"
		    "  pufkey assess --json board1/ board2/ board3/\n",
	.accepted = OPTS_PLAN | OPTS_READ | OPT(CHIPS) | OPT(PLOT) | OPT(JSON),
};

static int assess(struct command *command)
{
	const struct options *options = &command->options;
	enum libpufkey_result result;
	int status = command_check_plot(command) ?: command_load_reads(command, 0, options->operands) ?:
		     command_load_design(command);

	if (status)
		return status;

	progress_watch(options->settings);
	result = libpufkey_assess(command->reads, options->settings, command_report(command));
	progress_clear();
	if (!libpufkey_report_part(command->report, F(VERDICT)))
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
