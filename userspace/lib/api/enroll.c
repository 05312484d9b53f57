// SPDX-License-Identifier: GPL-2.0
#include "enroll.h"

#include "describe.h"
#include "device.h"

/* Is @old, if its offsets count from the start of @read, for these @cells of it? */
static bool uses_cells(const struct pufkey_device *old, const struct pufkey_read *read,
		       struct pufkey_range cells)
{
	return pufkey_window_overlaps(old->helper, cells) && pufkey_device_opens(old, read);
}

/* The file being replaced may be from the same window, or from the whole dump. */
static void warn_of_shared_cells(const struct pufkey_inputs *inputs,
				 const struct pufkey_helper *helper)
{
	const struct pufkey_device old = {
		&inputs->settings->replaces->parsed, inputs->request.model
	};
	const struct pufkey_read *read = inputs->reads.read;
	const struct pufkey_read whole = pufkey_read_whole(read);
	const struct pufkey_range in_window = { helper->offset_bytes, helper->window_bytes };
	const struct pufkey_range in_dump = {
		read->bytes_before + in_window.offset, in_window.length
	};

	if (memcmp(old.helper->digest, helper->digest, sizeof(helper->digest)) != 0 &&
	    (uses_cells(&old, read, in_window) || uses_cells(&old, &whole, in_dump)))
		pufkey_warn(&inputs->call->findings, "reused-cells",
			    "the file being replaced is for the same cells, so whoever has both can work out the keys; destroy its copies, or give another {offset}");
}

static void describe(struct libpufkey_report *to, const struct pufkey_enrollment *enrollment)
{
	pufkey_describe_enrollment(to, enrollment);
	pufkey_put_hex(to, "digest", enrollment->helper.digest, PUFKEY_DIGEST_BYTES);
	pufkey_put_hex(to, "device_id", enrollment->id, PUFKEY_ID_BYTES);
	pufkey_put_data(to, "file", enrollment->file, enrollment->helper.file_bytes);
}

enum libpufkey_result pufkey_enroll_inputs(const struct pufkey_inputs *inputs)
{
	const size_t count = inputs->reads.count;
	struct pufkey_enrollment *enrollment;
	struct pufkey_call *call = inputs->call;
	const struct pufkey_read **read;
	bool done;

	if (inputs->counts && !inputs->request.model)
		return pufkey_bad_input(call,
					"ring-oscillator counts need a fleet model, or part of the key would be the same on every chip; make one with 'pufkey model', and give {model}");

	enrollment = pufkey_enrollment_new();
	read = pufkey_alloc(count, sizeof(void *));
	for (size_t r = 0; r < count; r++)
		read[r] = &inputs->reads.read[r];
	done = !pufkey_enroll(enrollment, read, count, &inputs->request, &call->findings);
	if (done && inputs->settings->replaces && !inputs->request.old.length)
		warn_of_shared_cells(inputs, &enrollment->helper);
	if (done)
		describe(call->report, enrollment);
	pufkey_put_boolean(call->report, "enrolled", done);
	pufkey_free(read);
	pufkey_enrollment_free(enrollment);
	return done ? LIBPUFKEY_OK : LIBPUFKEY_REFUSED;
}

static enum libpufkey_result enroll(struct pufkey_inputs *inputs)
{
	return pufkey_inputs_plan(inputs) ?: pufkey_enroll_inputs(inputs);
}

enum libpufkey_result libpufkey_enroll(const struct libpufkey_reads *reads,
				       const struct libpufkey_settings *settings,
				       struct libpufkey_report **report)
{
	return pufkey_operate(enroll, NULL, reads, settings, NULL, report);
}
