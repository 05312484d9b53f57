// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "command.h"
#include "commands.h"
#include "json.h"
#include "progress.h"
#include "text.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...] -o POLICY",
	.operands = "BOARD...",
	.about = "Judge a design, and choose the cells and the code that all its boards will enroll\n"
		 "with. A BOARD is a directory of one board's reads, or a CSV file of counts; give\n"
		 "five or more. Give whole dumps and name the window: the more they show, the\n"
		 "shorter the secret can be. The policy is public. Put it in the signed image, and\n"
		 "the module accepts no helper file outside it.\n",
	.examples = "  pufkey policy --self-enroll --window 0x938000+4096 -o policy.bin boards/*/\n"
		    "  pufkey policy --length 4K --noise 0.2 --plot fleet.svg -o policy.bin boards/*/\n"
		    "  pufkey policy --model fleet.model -o policy.bin chips/*.csv\n",
	.accepted = OPTS_WRITE | OPT(NOISE) | OPT(STRENGTH) | OPT(MAX_BYTES) | OPT(SELF_ENROLL) |
		    OPTS_RANGE | OPT(MODEL) | OPT(COPIES) | OPTS_READ | OPT(PLOT) | OPT(JSON),
};

static int policy(struct command *command)
{
	const struct options *options = &command->options;
	int status = command_check_plot(command) ?: command_load_reads(command, 0, options->operands) ?:
		     command_load_design(command);
	enum libpufkey_result result;

	if (status)
		return status;
	progress_watch(options->settings);
	result = libpufkey_make_policy(command->reads, options->settings, command_report(command));
	progress_clear();
	status = command_take(command, result) ?: command_save_report(command);
	if (options->given[OPT_JSON] && status != PUFKEY_EXIT_USAGE) {
		struct json_object *json = status ? json_group() : json_of(command->report);

		json_put_boolean(json, "written", !status);
		command_put_findings(command, json);
		json_print(json);
	} else if (!status) {
		print_policy_verdict(command->report,
				     pufkey_findings_have(&command->findings, PUFKEY_WARNING));
		printf("Wrote %s.\n", command_output_name(command));
		print_policy(command->report);
		print_window_start(command->report, options->given[OPT_WINDOW]);
	}
	return status ?: command_save_plot(command);
}

int cmd_policy(int argc, char **argv)
{
	return command_run(&syntax, policy, argc, argv);
}
