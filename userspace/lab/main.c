// SPDX-License-Identifier: GPL-2.0
/* pufkey-lab: designs, analyses and simulates nested codes. */
#include <ctype.h>
#include <gsl/gsl_errno.h>
#include <stdio.h>

#include "commands.h"
#include "parallel.h"

static const struct lab_command *const commands[] = {
	&lab_cmd_design, &lab_cmd_export, &lab_cmd_simulate, &lab_cmd_estimate,
	&lab_cmd_uniformity, &lab_cmd_spectrum, &lab_cmd_bounds,
	&lab_cmd_baselines, &lab_cmd_complexity, &lab_cmd_polar, &lab_cmd_results,
	&lab_cmd_design_family, &lab_cmd_simulate_family,
};

static const char *command_at(size_t index, const char **summary)
{
	if (index == ARRAY_SIZE(commands))
		return NULL;
	*summary = commands[index]->summary;
	return commands[index]->name;
}

static int run(const struct pufkey_program *program, const struct lab_command *command,
	       int argc, char **argv)
{
	char about[160], example[256];
	const struct pufkey_syntax syntax = {
		.program = program, .command = command->name, .about = about, .examples = example,
	};
	struct lab_options options;
	int status;

	snprintf(about, sizeof(about), "%c%s.\n", toupper((u8)*command->summary), command->summary + 1);
	snprintf(example, sizeof(example), "  pufkey-lab %s %s\n", command->name, command->example);
	status = lab_options_parse(&syntax, command->uses, argc, argv, &options);
	return status == KEEP_GOING ? command->run(&options) : status;
}

static int dispatch(int argc, char **argv)
{
	const struct pufkey_program program = {
		.name = "pufkey-lab", .command = command_at, .silent = !lab_is_leader(),
	};
	size_t index;
	const int status = pufkey_choose_command(&program, argc, argv, &index);

	return status == KEEP_GOING ? run(&program, commands[index], argc - 1, argv + 1) : status;
}

int main(int argc, char **argv)
{
	int status;

	pufkey_on_no_memory(pufkey_exit_for_memory);
	/* Far tails underflow to zero, which is the right answer here. */
	gsl_set_error_handler_off();

	lab_cluster_start();
	status = dispatch(argc, argv);
	lab_cluster_stop();
	return status;
}
