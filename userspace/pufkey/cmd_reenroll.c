// SPDX-License-Identifier: GPL-2.0
#include <limits.h>

#include "commands.h"
#include "job.h"
#include "lib/assess/stats.h"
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
		   OPT(OLD_WINDOW) | OPT(REUSE_CELLS) | OPT(JSON),
	.min_operands = 2,
	.max_operands = INT_MAX,
};

/*
 * A capture would pass for either window. The old cells would then be enrolled
 * again under another address, unnoticed.
 */
static int check_addresses(const struct job *job)
{
	const struct options *options = &job->options;

	if (!options->given[OPT_OLD_WINDOW] || options->given[OPT_BASE])
		return PUFKEY_EXIT_OK;
	for (size_t r = 0; r < job->reads.count; r++)
		if (!job->reads.read[r].address.known)
			return fail("%s has no addresses, and --old-window needs dumps that hold both windows; say where it starts with --base",
				    job->reads.read[r].name);
	return PUFKEY_EXIT_OK;
}

/* One read will do. As the witness, it keeps the root from another chip. */
static int recover(struct job *job, struct pufkey_result *result)
{
	const struct pufkey_area window = job->options.old_window;
	const struct pufkey_device *old = &job->device;
	enum pufkey_status status = PUFKEY_SHORT_READ;
	struct pufkey_error error;

	for (size_t r = 0; r < job->reads.count; r++) {
		struct pufkey_read view = job->reads.read[r];

		if (window.bytes && pufkey_read_view(&view, &view, window, &error))
			return fail("%s", error.text);
		status = pufkey_recover(&old->helper, old->model, old->hash, &view, result);
		if (!status) {
			job->request.witness = &job->reads.read[r];
			return PUFKEY_EXIT_OK;
		}
	}
	if (!window.bytes && job->options.given[OPT_WINDOW])
		pufkey_note(&job->findings, "other-window",
			    "if the old helper file is for another window, name that with --old-window ADDR+SIZE");
	else if (!window.bytes)
		job_suspect_window(job, &job->reads.read[0]);
	return fail("no read gives the key of %s: %s", job->options.operand[0],
		    pufkey_status_text(status));
}

/* The old file's cells, as offsets in the new window. Those before it do not count. */
static struct pufkey_range old_cells(const struct job *job)
{
	const struct pufkey_helper *old = &job->device.helper;
	const struct pufkey_read *read = job->request.witness;
	struct pufkey_range cells = { old->offset_bytes, old->window_bytes };
	size_t cut;

	if (!job->options.old_window.bytes)
		return cells;
	cells.offset += (size_t)(job->options.old_window.start -
				 pufkey_read_whole(read).address.value);
	cut = read->bytes_before - pufkey_min(cells.offset, read->bytes_before);
	cells.offset = cells.offset + cut - read->bytes_before;
	cells.length -= pufkey_min(cut, cells.length);
	return cells;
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
	struct pufkey_result result = {};
	int status;

	status = job_load_device(job, given[given[OPT_OLD_MODEL] ? OPT_OLD_MODEL :
								   OPT_MODEL]);
	if (!status)
		status = job_load_dumps(job, 1, job->options.operands - 1);
	if (!status)
		status = check_addresses(job);
	if (!status)
		status = job_narrow_reads(job);
	if (!status)
		status = job_load_request(job);
	if (!status)
		status = recover(job, &result);
	if (status)
		return status;

	warn_of_defaults(job);
	job->request.root = result.root;
	job->request.old = old_cells(job);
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
