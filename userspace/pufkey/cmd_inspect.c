// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "commands.h"
#include "json.h"
#include "text.h"

static const struct syntax syntax = {
	.synopsis = "[--json] HELPER",
	.about = "Check a helper file for damage, and describe it. The digest is the one that the\n"
		 "module's digest= parameter pins.\n",
	.examples = "  pufkey inspect helper.bin\n"
		    "  pufkey inspect --json helper.bin | jq -r .digest\n",
	.options = OPT(JSON),
	.min_operands = 1,
	.max_operands = 1,
};

static int inspect(struct command *command)
{
	const int status = command_load_helper(command, "model", NULL);

	if (status)
		return status;
	if (command->options.given[OPT_JSON]) {
		struct json_object *json = json_of(command->report);

		json_object_object_del(json, "findings");
		json_print(json);
	} else {
		printf("%s:\n", command->options.operand[0]);
		print_helper(command->report);
	}
	return PUFKEY_EXIT_OK;
}

int cmd_inspect(int argc, char **argv)
{
	return command_run(&syntax, inspect, argc, argv);
}
