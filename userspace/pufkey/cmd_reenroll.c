// SPDX-License-Identifier: GPL-2.0
#include <limits.h>

#include "commands.h"
#include "job.h"
#include "lib/enroll/sizing.h"
#include "report.h"

static const struct syntax syntax = {
	.synopsis = "[OPTION...] -o NEW-HELPER OLD-HELPER READ...",
	.about = "Recover the root with the old helper file, and enroll the reads anew under it,\n"
		 "so that every key, sealed blob and the device ID stay the same. Two helper\n"
		 "files for the same cells give the keys away, so the new one takes other cells.\n"
		 "The options have the defaults of 'pufkey enroll', not the old file's values.\n",
	.examples = "  pufkey reenroll --noise 0.2 -o new.bin helper.bin reads/\n",
	.options = OPTS_WRITE | OPTS_PLAN | OPTS_READ | OPT(OLD_MODEL) |
		   OPT(REUSE_CELLS) | OPT(JSON),
	.min_operands = 2,
	.max_operands = INT_MAX,
};

/* One read will do. As the witness, it keeps the root from another chip. */
static int recover(struct job *job, struct pufkey_result *result)
{
	const struct pufkey_device *old = &job->device;
	enum pufkey_status status = PUFKEY_SHORT_READ;

	for (size_t r = 0; r < job->reads.count; r++) {
		status = pufkey_recover(&old->helper, old->model, old->hash,
					&job->reads.read[r], result);
		if (!status) {
			job->request.witness = &job->reads.read[r];
			return PUFKEY_EXIT_OK;
		}
	}
	return fail("no read gives the key of %s: %s", job->options.operand[0],
		    pufkey_status_text(status));
}

/* The file records neither option, but its code shows when they were raised. */
static void warn_of_defaults(struct job *job)
{
	const struct pufkey_helper *old = &job->device.helper;

	if (!job->request.strength && old->code.steps > 256)
		pufkey_warn(&job->findings, "weaker-than-before",
			    "the old secret has %u bits, and the new one aims at a strength of only %d; give --strength 256 to keep that",
			    old->code.steps, PUFKEY_DEFAULT_STRENGTH);
	if (!job->request.noise && design_noise(old) > PUFKEY_DEFAULT_NOISE + 0.005)
		pufkey_warn(&job->findings, "weaker-than-before",
			    "the old code is for a noise of %.2f, above the default; give --noise to keep that",
			    design_noise(old));
}

static int reenroll(struct job *job)
{
	const char *const *given = job->options.given;
	const struct pufkey_helper *old = &job->device.helper;
	struct pufkey_result result = {};
	int status;

	status = job_load_device(job, given[given[OPT_OLD_MODEL] ? OPT_OLD_MODEL :
								   OPT_MODEL]);
	if (!status)
		status = job_load_reads(job, 1, job->options.operands - 1);
	if (!status)
		status = job_load_request(job);
	if (!status)
		status = recover(job, &result);
	if (status)
		return status;

	warn_of_defaults(job);
	job->request.root = result.root;
	job->request.old = (struct pufkey_range){ old->offset_bytes, old->window_bytes };
	job->request.reuse = given[OPT_REUSE_CELLS];
	status = job_enroll(job);
	job->request.root = NULL;
	memzero_explicit(&result, sizeof(result));
	return status;
}

int cmd_reenroll(int argc, char **argv)
{
	return job_run(&syntax, reenroll, argc, argv);
}
