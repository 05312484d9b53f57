// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "commands.h"
#include "enrollment.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...] -o NEW-HELPER",
	.operands = "OLD-HELPER READ...",
	.about = "Recover the root with the old helper file, and enroll the reads anew under it,\n"
		 "so that every key, sealed blob and the device ID stay the same. Two helper\n"
		 "files for the same cells give the keys away, so the new one takes other cells.\n"
		 "But sram-compact and ro-compact are safe on the same cells with the same code,\n"
		 "and keep both if they can. The other options have the defaults of 'pufkey\n"
		 "enroll', not the old file's values.\n",
	.examples = "  pufkey reenroll --noise 0.2 -o new.bin helper.bin reads/\n",
	.accepted = OPTS_WRITE | OPTS_PLAN | OPTS_READ | OPT(OLD_MODEL) |
		    OPT(OLD_WINDOW) | OPT(REUSE_CELLS) | OPT(OTHERS) | OPT(JSON),
};

static int reenroll(struct command *command)
{
	const char *model = command->options.given[OPT_OLD_MODEL];

	return command_load_helper(command, LIBPUFKEY_SETTING_OLD_MODEL, model) ?:
	       command_load_reads(command, 1, command->options.operands - 1) ?:
	       command_load_design(command) ?:
	       enroll_and_save(command);
}

int cmd_reenroll(int argc, char **argv)
{
	return command_run(&syntax, reenroll, argc, argv);
}
