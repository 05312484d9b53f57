// SPDX-License-Identifier: GPL-2.0
#include <limits.h>

#include "commands.h"
#include "job.h"
#include "lib/enroll/escrow.h"

static const struct syntax syntax = {
	.synopsis = "[OPTION...] -o HELPER READ...",
	.about = "Check the reads of one chip, choose a window and a code, and write the helper\n"
		 "file once it has given the key back from every read used. A READ is a dump, a\n"
		 "CSV file of counts, or a directory of them. Give --window if the dumps start\n"
		 "before the module's window does.\n"
		 "Reads are as secret as the keys; the helper file is public.\n",
	.examples = "  pufkey enroll -o helper.bin reads/\n"
		    "  pufkey enroll --window 0x938000+4096 -o helper.bin bank-dumps/\n"
		    "  pufkey enroll --noise 0.2 --strength 256 --offset 4K -o helper.bin reads/\n"
		    "  pufkey enroll --model fleet.model -o helper.bin chip.csv\n",
	.options = OPTS_WRITE | OPTS_PLAN | OPTS_READ | OPT(SECRET_FILE) | OPT(JSON),
	.min_operands = 1,
	.max_operands = INT_MAX,
};

static int enroll(struct job *job)
{
	const char *secret_file = job->options.given[OPT_SECRET_FILE];
	int status = job_load_reads(job, 0, job->options.operands);
	u8 root[PUFKEY_ROOT_BYTES] = {};

	if (!status)
		status = job_load_request(job);
	if (!status && secret_file) {
		job->request.root = root;
		if (pufkey_escrow_read(secret_file, root, &job->findings))
			status = PUFKEY_EXIT_NO;
	}
	if (!status)
		status = job_enroll(job);
	job->request.root = NULL;
	memzero_explicit(root, sizeof(root));
	return status;
}

int cmd_enroll(int argc, char **argv)
{
	return job_run(&syntax, enroll, argc, argv);
}
