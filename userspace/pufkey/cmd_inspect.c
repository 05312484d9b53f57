// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "commands.h"
#include "json.h"
#include "text.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[--json]",
	.operands = "HELPER|POLICY|MODEL",
	.about = "Check a helper file, a policy or a fleet model for damage, and describe it. The\n"
		 "module's digest= or policy_digest= parameter pins the digest of the first two.\n",
	.examples = "  pufkey inspect helper.bin\n"
		    "  pufkey inspect --json helper.bin | jq -r .digest\n",
	.accepted = OPT(JSON),
};

static int inspect(struct command *command)
{
	const char *path = command->options.operand[0];
	const int status = command_load_any(command);

	if (status)
		return status;
	if (command->options.given[OPT_JSON]) {
		struct json_object *json = json_of(command->report);

		json_object_object_del(json, "findings");
		json_print(json);
	} else if (command->helper) {
		printf("%s: an undamaged helper file\n", path);
		print_helper(command->report);
	} else if (libpufkey_report_part(command->report, F(POLICY_VERSION))) {
		printf("%s: an undamaged policy\n", path);
		print_policy(command->report);
	} else {
		printf("%s: an undamaged fleet model\n", path);
		print_model(command->report);
	}
	return PUFKEY_EXIT_OK;
}

int cmd_inspect(int argc, char **argv)
{
	return command_run(&syntax, inspect, argc, argv);
}
