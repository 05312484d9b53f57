// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>

#include "commands.h"
#include "job.h"

static const struct syntax syntax = {
	.synopsis = "[OPTION...] HELPER READ...",
	.about = "Print a line for each read: whether it gives the key, and how much of the noise\n"
		 "that the code is for was left as margin. Exit with 0 only if all give it.\n",
	.examples = "  pufkey verify helper.bin cold-reads/ hot-reads/\n"
		    "  pufkey verify --model fleet.model helper.bin chip.csv\n",
	.options = OPT(MODEL) | OPTS_READ,
	.min_operands = 2,
	.max_operands = INT_MAX,
};

static bool verify_read(const struct pufkey_device *device,
			const struct pufkey_read *read)
{
	struct pufkey_result result;
	const enum pufkey_status status =
		pufkey_recover(&device->helper, device->model, device->hash, read,
			       &result);

	memzero_explicit(result.root, sizeof(result.root));
	if (status)
		printf("%s: no key (%s): %s\n", read->name, pufkey_status_name(status),
		       pufkey_status_text(status));
	else
		printf("%s: ok, distance %.1f%%, margin %u%%\n", read->name,
		       100.0 * result.noise / PUFKEY_NOISE_SCALE, result.margin_percent);
	return !status;
}

static int verify(struct job *job)
{
	const struct options *options = &job->options;
	int status = job_load_device(job, options->given[OPT_MODEL]);
	bool hinted = false;

	if (status)
		return status;
	/* One unreadable file must not hide what the others would say. */
	for (int i = 1; i < options->operands; i++) {
		struct pufkey_reads reads = {};
		struct pufkey_error error;

		if (pufkey_reads_add(&reads, options->operand[i], &options->reading,
				     &error))
			status = fail("%s", error.text);
		for (size_t r = 0; r < reads.count; r++) {
			struct pufkey_reads one = { .read = &reads.read[r], .count = 1 };

			if (pufkey_reads_narrow(&one, &options->placement, &error)) {
				status = fail("%s", error.text);
			} else if (!verify_read(&job->device, one.read)) {
				status = PUFKEY_EXIT_NO;
				hinted = hinted || job_suspect_window(job, one.read);
			}
		}
		pufkey_reads_free(&reads);
	}
	return status;
}

int cmd_verify(int argc, char **argv)
{
	return job_run(&syntax, verify, argc, argv);
}
