// SPDX-License-Identifier: GPL-2.0
#include "job.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "lib/codefile.h"
#include "lib/file.h"
#include "report.h"

int fail(const char *format, ...)
{
	va_list arguments;

	fflush(stdout);
	fputs("pufkey: ", stderr);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
	return PUFKEY_EXIT_NO;
}

int job_run(const struct syntax *syntax, int (*work)(struct job *job),
	    int argc, char **argv)
{
	struct job job = {};
	int status = options_parse(&job.options, syntax, argc, argv);

	if (status != KEEP_GOING)
		return status;
	status = work(&job);

	fflush(stdout);
	print_findings(stderr, "pufkey: ", &job.findings);
	pufkey_findings_free(&job.findings);
	pufkey_device_free(&job.fleet);
	pufkey_device_free(&job.device);
	pufkey_reads_free(&job.reads);
	free(job.operand_of);
	return status;
}

int job_load_dumps(struct job *job, int first, int count)
{
	struct pufkey_error error;

	job->operand_of = pufkey_alloc(PUFKEY_MAX_READS, sizeof(*job->operand_of));
	for (int i = first; i < first + count; i++) {
		size_t r = job->reads.count;

		if (pufkey_reads_add(&job->reads, job->options.operand[i],
				     &job->options.reading, &error))
			return fail("%s", error.text);
		while (r < job->reads.count)
			job->operand_of[r++] = (size_t)i;
	}
	return PUFKEY_EXIT_OK;
}

int job_narrow_reads(struct job *job)
{
	struct pufkey_error error;

	if (pufkey_reads_narrow(&job->reads, &job->options.placement, &error) ||
	    pufkey_reads_check_start(&job->reads, &error))
		return fail("%s", error.text);
	return PUFKEY_EXIT_OK;
}

int job_load_reads(struct job *job, int first, int count)
{
	return job_load_dumps(job, first, count) ? PUFKEY_EXIT_NO : job_narrow_reads(job);
}

static bool gives_key(const struct pufkey_device *device, const struct pufkey_model *model,
		      const struct pufkey_read *read)
{
	struct pufkey_result result;
	const bool gives = !pufkey_recover(&device->helper, model, device->hash, read, &result);

	memzero_explicit(&result, sizeof(result));
	return gives;
}

bool job_suspect_window(struct job *job, const struct pufkey_read *read)
{
	const struct pufkey_read whole = pufkey_read_whole(read);

	if (job->options.given[OPT_WINDOW]) {
		if (whole.bytes == read->bytes ||
		    !gives_key(&job->device, job->device.model, &whole))
			return false;
		pufkey_note(&job->findings, "other-window",
			    "the helper file is for a window that starts at 0x%" PRIx64
			    ", as %s does, and not at 0x%" PRIx64,
			    whole.address.value, read->name, read->address.value);
		return true;
	}
	if (job->device.model ||
	    (!read->address.known && read->bytes <= PUFKEY_USUAL_WINDOW_BYTES))
		return false;
	pufkey_note(&job->findings, "no-window",
		    "the helper file's offsets were counted from the start of %s; if the module's window starts further on, name it with --window ADDR+SIZE%s",
		    read->name, read->address.known ? "" : " and the dump's start with --base");
	return true;
}

int job_load_device(struct job *job, const char *model)
{
	struct pufkey_device *device = &job->device;
	const char *path = job->options.operand[0];
	struct pufkey_error error;

	if (pufkey_device_load_helper(device, path, &error))
		return fail("%s", error.text);
	if (device->helper.front_end != PUFKEY_FRONT_COUNTS)
		return PUFKEY_EXIT_OK;
	if (!model)
		return fail("%s: %s, with --model", path,
			    pufkey_status_text(PUFKEY_NO_MODEL));
	if (pufkey_device_load_model(device, model, &error))
		return fail("%s", error.text);
	return PUFKEY_EXIT_OK;
}

bool job_has_counts(const struct job *job)
{
	return job->reads.kind == PUFKEY_READ_COUNTS || job->options.given[OPT_MODEL] ||
	       job->options.profile == PUFKEY_PROFILE_RO;
}

int job_load_request(struct job *job)
{
	const struct options *options = &job->options;
	const char *model = options->given[OPT_MODEL], *code = options->given[OPT_CODE];
	struct pufkey_request *request = &job->request;
	struct pufkey_error error;

	*request = options->request;
	if (job_has_counts(job) &&
	    (options->profile == PUFKEY_PROFILE_SRAM || request->front_end))
		return usage_error(options, "--profile sram and --front-end are for memory, not for ring-oscillator counts");
	if ((model && pufkey_device_load_model(&job->fleet, model, &error)) ||
	    (code && pufkey_codefile_read(&job->design, code, &error)))
		return fail("%s", error.text);
	request->model = job->fleet.model;
	if (code || (options->profile >= 0 &&
		     pufkey_design_builtin(&job->design,
					   (enum pufkey_profile_id)options->profile)))
		request->design = &job->design;
	if (request->design && request->strength > job->design.code.steps)
		return fail("this code has a secret of %u bits, and cannot give --strength %u; use the sram or ro profile",
			    job->design.code.steps, request->strength);
	return PUFKEY_EXIT_OK;
}

/* Is @old, if its offsets count from the start of @read, for these @cells of the dump? */
static bool uses_cells(const struct job *job, const struct pufkey_device *old,
		       const struct pufkey_read *read, struct pufkey_range cells)
{
	return pufkey_window_overlaps(&old->helper, cells) &&
	       gives_key(old, job->request.model, read);
}

/*
 * Is the file at @path another helper file for the cells of @helper? It may
 * have been enrolled from the same window, or from the whole dump.
 */
static bool shares_cells(const struct job *job, const char *path,
			 const struct pufkey_helper *helper)
{
	const struct pufkey_read *read = &job->reads.read[0];
	const struct pufkey_read whole = pufkey_read_whole(read);
	const struct pufkey_range in_window = { helper->offset_bytes, helper->window_bytes };
	const struct pufkey_range in_dump = {
		read->bytes_before + in_window.offset, in_window.length
	};
	struct pufkey_device old = {};
	struct pufkey_error error;
	struct stat st;
	bool shares;

	shares = !stat(path, &st) && S_ISREG(st.st_mode) && strcmp(path, "-") != 0 &&
		 !pufkey_device_load_helper(&old, path, &error) &&
		 memcmp(old.helper.digest, helper->digest, sizeof(helper->digest)) != 0 &&
		 (uses_cells(job, &old, read, in_window) || uses_cells(job, &old, &whole, in_dump));
	pufkey_device_free(&old);
	return shares;
}

static int enroll(struct job *job, struct pufkey_enrollment *enrollment)
{
	const struct pufkey_read **read = pufkey_alloc(job->reads.count, sizeof(void *));
	const struct options *options = &job->options;
	struct pufkey_error error;
	int status;

	for (size_t r = 0; r < job->reads.count; r++)
		read[r] = &job->reads.read[r];
	status = pufkey_enroll(enrollment, read, job->reads.count, &job->request,
			       &job->findings);
	free(read);
	if (status)
		return status;
	if (options->given[OPT_FORCE] && !job->request.old.length &&
	    shares_cells(job, options->given[OPT_OUTPUT], &enrollment->helper))
		pufkey_warn(&job->findings, "reused-cells",
			    "the file being replaced is for the same cells, so whoever has both can work out the keys; destroy its copies, or give another --offset");
	if (pufkey_file_write(options->given[OPT_OUTPUT], enrollment->file,
			      enrollment->helper.file_bytes, 0644,
			      options->given[OPT_FORCE], &error))
		return pufkey_refuse(&job->findings, "not-written", "%s", error.text);
	return 0;
}

int job_enroll(struct job *job)
{
	struct pufkey_enrollment *enrollment;
	bool done;

	if (job_has_counts(job) && !job->request.model)
		return fail("ring-oscillator counts need a fleet model, or part of the key would be the same on every chip; make one with 'pufkey model', and give --model");

	enrollment = pufkey_enrollment_new();
	done = !enroll(job, enrollment);
	if (job->options.given[OPT_JSON]) {
		print_json(outcome_json(done ? enrollment : NULL, &job->findings));
	} else if (done) {
		printf("Wrote %s.\n", job->options.given[OPT_OUTPUT]);
		print_enrollment(enrollment);
		print_identity(enrollment);
		print_window_start(enrollment, job->options.given[OPT_WINDOW]);
	}
	pufkey_enrollment_free(enrollment);
	return done ? PUFKEY_EXIT_OK : PUFKEY_EXIT_NO;
}
