// SPDX-License-Identifier: GPL-2.0
#include "commands.h"
#include "job.h"
#include "report.h"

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

static int inspect(struct job *job)
{
	const char *path = job->options.operand[0];
	struct pufkey_error error;

	if (pufkey_device_load_helper(&job->device, path, &error))
		return fail("%s", error.text);
	if (job->options.given[OPT_JSON]) {
		print_json(helper_json(&job->device.helper));
	} else {
		printf("%s:\n", path);
		print_helper(&job->device.helper);
	}
	return PUFKEY_EXIT_OK;
}

int cmd_inspect(int argc, char **argv)
{
	return job_run(&syntax, inspect, argc, argv);
}
