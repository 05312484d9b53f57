// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>

#include "command.h"
#include "commands.h"

static const struct syntax syntax = {
	.synopsis = "[OPTION...] -o MODEL CHIP...",
	.about = "Learn what the ring oscillators of one design have in common, so that keys use\n"
		 "only what is each chip's own. A CHIP is a CSV file of counts, or a directory\n"
		 "of captures. Give 48 chips or more. The model is public; keep it as safe from\n"
		 "loss as the helper files, which need it to give their keys.\n",
	.examples = "  pufkey model -o fleet.model chips/*.csv\n",
	.options = OPTS_WRITE | OPTS_RANGE | OPTS_READ,
	.min_operands = 1,
	.max_operands = INT_MAX,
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
	const void *file = libpufkey_report_data(model, "file", &bytes);

	if (command_save(command, file, bytes, 0644, &error))
		return fail("%s", error.text);
	printf("Wrote %s, %zu bytes.\n", command_output_name(command), bytes);
	printf("  chips        %u of %u oscillators, %.1f%% apart\n", count(model, "chips"),
	       count(model, "oscillators"), 100 * libpufkey_report_real(model, "distance"));
	printf("  coefficients %u usable\n", count(model, "usable_coefficients"));
	printf("  left out     %u that spread too widely, %u correlated, %u noisy\n",
	       count(model, "systematic_coefficients"), count(model, "correlated_coefficients"),
	       count(model, "noisy_coefficients"));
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
