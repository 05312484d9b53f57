// SPDX-License-Identifier: GPL-2.0
#include <pufkey/key_spec.h>

#include "command.h"
#include "commands.h"
#include "lib/base/hex.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...]",
	.operands = "HELPER READ TYPE:NAME:BYTES",
	.about = "Print in hex the key that the module installs for TYPE:NAME:BYTES. TYPE is\n"
		 "logon, user or fscrypt-provisioning. Of several samples or files, the first\n"
		 "is used.\n",
	.examples = "  pufkey derive helper.bin read.bin logon:disk:64\n"
		    "  pufkey derive --window 0x938000+4096 helper.bin bank.log user:app:32\n",
	.accepted = OPT(MODEL) | OPT(POLICY) | OPT(SALT) | OPTS_READ,
};

static int print_key(struct command *command)
{
	struct {
		u8 key[LIBPUFKEY_MAX_KEY_BYTES];
		char text[2 * LIBPUFKEY_MAX_KEY_BYTES + 1];
	} secret;
	size_t bytes;
	const enum libpufkey_result result =
		libpufkey_derive(command->helper, command->reads, command->options.settings,
				 command->options.operand[2], secret.key, &bytes,
				 command_report(command));

	if (!result) {
		/* A buffer would keep a copy. */
		setvbuf(stdout, NULL, _IONBF, 0);
		puts(pufkey_hex(secret.text, secret.key, bytes));
	}
	memzero_explicit(&secret, sizeof(secret));
	return command_take(command, result);
}

static int derive(struct command *command)
{
	const char *text = command->options.operand[2];
	struct pufkey_key_spec spec;
	const char *fault = pufkey_key_spec_parse(&spec, text, strlen(text));

	/* Wrong usage is named before any file is opened. */
	if (fault)
		return usage_error(&command->options, "'%s': %s", text, fault);
	return command_load_helper(command, LIBPUFKEY_SETTING_MODEL, command->options.given[OPT_MODEL]) ?:
	       command_load_reads(command, 1, 1) ?:
	       print_key(command);
}

int cmd_derive(int argc, char **argv)
{
	return command_run(&syntax, derive, argc, argv);
}
