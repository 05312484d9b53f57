/* SPDX-License-Identifier: GPL-2.0 */
/* What commands load before they work. Each step prints its own failure. */
#ifndef PUFKEY_JOB_H
#define PUFKEY_JOB_H

#include "lib/enroll/device.h"
#include "options.h"

/* Starts out zeroed. The functions return an enum pufkey_exit. */
struct job {
	struct options options;
	struct pufkey_reads reads;
	size_t *operand_of;		/* for each read */
	struct pufkey_device device;	/* of the first operand */
	struct pufkey_device fleet;	/* holds the model to enroll with */
	struct pufkey_design design;
	struct pufkey_request request;
	struct pufkey_findings findings;
};

/* Parses the command line, calls @work, prints the findings and cleans up. */
int job_run(const struct syntax *syntax, int (*work)(struct job *job),
	    int argc, char **argv);

/* Prints a line, and returns PUFKEY_EXIT_NO. */
__printf(1, 2)
int fail(const char *format, ...);

/* The files that @count operands name, from operand @first on, as they are. */
int job_load_dumps(struct job *job, int first, int count);

/* Narrows those to the window, and checks that they line up. */
int job_narrow_reads(struct job *job);

/* Both of those steps. */
int job_load_reads(struct job *job, int first, int count);

/* After @read gave no key, notes how the window may be the cause. True if it may. */
bool job_suspect_window(struct job *job, const struct pufkey_read *read);

/* The helper file in the first operand, with @model if it needs one. */
int job_load_device(struct job *job, const char *model);

/* Fills in the request. Load the reads first. */
int job_load_request(struct job *job);

/* Are the reads counts, by their format or by the options? */
bool job_has_counts(const struct job *job);

/* Enrolls from all the reads, writes the helper file, and reports. */
int job_enroll(struct job *job);

#endif
