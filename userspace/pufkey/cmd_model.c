// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"
#include "job.h"
#include "lib/enroll/model_build.h"
#include "lib/file.h"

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

static int save(const struct options *options, const struct pufkey_built_model *built)
{
	const char *path = options->given[OPT_OUTPUT];
	struct pufkey_error error;

	if (pufkey_file_write(path, built->file, built->file_bytes, 0644,
			      options->given[OPT_FORCE], &error))
		return fail("%s", error.text);
	printf("Wrote %s, %zu bytes.\n", path, built->file_bytes);
	printf("  chips        %zu of %zu oscillators, %.1f%% apart\n", built->chips,
	       built->oscillators, 100 * built->distance);
	printf("  coefficients %zu usable\n", built->entries);
	printf("  left out     %zu that spread too widely, %zu correlated, %zu noisy\n",
	       built->systematic, built->correlated, built->noisy);
	return PUFKEY_EXIT_OK;
}

static int model(struct job *job)
{
	const struct options *options = &job->options;
	struct pufkey_built_model *built;
	struct pufkey_sets sets;
	int status = PUFKEY_EXIT_NO;

	if (job_load_reads(job, 0, options->operands))
		return status;
	/* A lone directory holds a file for each chip. */
	for (size_t r = 0; r < job->reads.count && options->operands == 1; r++)
		job->operand_of[r] = job->reads.read[r].file_index;

	built = pufkey_alloc(1, sizeof(*built));
	pufkey_sets_split(&sets, &job->reads, job->operand_of);
	if (!pufkey_model_build(built, &sets, options->request.range, &job->findings))
		status = save(options, built);
	pufkey_sets_free(&sets);
	free(built);
	return status;
}

int cmd_model(int argc, char **argv)
{
	return job_run(&syntax, model, argc, argv);
}
