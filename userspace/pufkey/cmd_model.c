// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "command.h"
#include "commands.h"
#include "text.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...] -o MODEL",
	.operands = "CHIP...",
	.about = "Learn what the ring oscillators of one design have in common, so that keys use\n"
		 "only what is each chip's own. A CHIP is a CSV file of counts, or a directory\n"
		 "of captures. Give 48 chips or more. The model is public; keep it as safe from\n"
		 "loss as the helper files, which need it to give their keys.\n",
	.examples = "  pufkey model -o fleet.model chips/*.csv\n",
	.accepted = OPTS_WRITE | OPTS_RANGE | OPTS_READ,
};

static unsigned int count(const struct libpufkey_report *model, const char *name)
{
	return (unsigned int)libpufkey_report_integer(model, name);
}

static int save(const struct command *command)
{
	const struct libpufkey_report *model = command->report;
	struct pufkey_error error;
	size_t bytes;
	const void *file = libpufkey_report_data(model, F(FILE), &bytes);

	if (command_save(command, file, bytes, 0644, &error))
		return fail("%s", error.text);
	printf("Wrote %s, %zu bytes.\n", command_output_name(command), bytes);
	printf("  chips        %u of %u oscillators, %.1f%% apart\n", count(model, F(CHIPS)),
	       count(model, F(OSCILLATORS)), 100 * libpufkey_report_real(model, F(DISTANCE)));
	printf("  coefficients %u usable\n", count(model, F(USABLE_COEFFICIENTS)));
	printf("  left out     %u that spread too widely, %u correlated, %u noisy\n",
	       count(model, F(SYSTEMATIC_COEFFICIENTS)), count(model, F(CORRELATED_COEFFICIENTS)),
	       count(model, F(NOISY_COEFFICIENTS)));
	return PUFKEY_EXIT_OK;
}

static int model(struct command *command)
{
	enum libpufkey_result result;

	if (command_load_chips(command))
		return PUFKEY_EXIT_NO;
	result = libpufkey_make_model(command->reads, command->options.settings,
				      command_report(command));
	return command_take(command, result) ?: save(command);
}

int cmd_model(int argc, char **argv)
{
	return command_run(&syntax, model, argc, argv);
}
