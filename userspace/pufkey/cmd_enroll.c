// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "command.h"
#include "commands.h"
#include "enrollment.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...] -o HELPER",
	.operands = "READ...",
	.about = "Check the reads of one chip, choose a window and a code, and write the helper\n"
		 "file once it has given the key back from every read used. A READ is a dump, a\n"
		 "CSV file of counts, or a directory of them. Give --window if the dumps start\n"
		 "before the module's window does.\n"
		 "Reads are as secret as the keys; the helper file is public.\n",
	.examples = "  pufkey enroll -o helper.bin reads/\n"
		    "  pufkey enroll --window 0x938000+4096 -o helper.bin bank-dumps/\n"
		    "  pufkey enroll --noise 0.2 --strength 256 --offset 4K -o helper.bin reads/\n"
		    "  pufkey enroll --profile sram-compact -o helper.bin reads/\n"
		    "  pufkey enroll --policy policy.bin -o helper.bin read.bin\n"
		    "  pufkey enroll --model fleet.model -o helper.bin chip.csv\n",
	.accepted = OPTS_WRITE | OPTS_PLAN | OPTS_READ | OPT(SECRET_FILE) | OPT(OTHERS) |
		    OPT(JSON),
};

static int load_secret(struct command *command, const char *path)
{
	const int status = command_load_setting(command, LIBPUFKEY_SETTING_SECRET, path);
	struct stat st;

	if (!status && path && !stat(path, &st) && S_ISREG(st.st_mode) && st.st_mode & 0004)
		pufkey_warn(&command->findings, "exposed-secret",
			    "%s is world-readable, and gives every key; chmod 600 it", path);
	return status;
}

static int enroll(struct command *command)
{
	return command_load_reads(command, 0, command->options.operands) ?:
	       command_load_design(command) ?:
	       load_secret(command, command->options.given[OPT_SECRET_FILE]) ?:
	       enroll_and_save(command);
}

int cmd_enroll(int argc, char **argv)
{
	return command_run(&syntax, enroll, argc, argv);
}
