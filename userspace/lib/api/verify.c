// SPDX-License-Identifier: GPL-2.0
#include "device.h"

/* Returns whether @read gives the key. @hinted keeps the hints to one. */
static bool verify_read(struct libpufkey_report *to, const struct pufkey_device *device,
			const struct pufkey_inputs *inputs, struct pufkey_read *read, bool *hinted)
{
	struct pufkey_reads one = { .read = read, .count = 1 };
	struct pufkey_result result;
	enum pufkey_status status;
	struct pufkey_cause cause;
	struct pufkey_error error;

	pufkey_put_text(to, "name", read->name);
	if (pufkey_reads_narrow(&one, &inputs->settings->placement, &error)) {
		pufkey_put_text(to, "state", "unusable");
		pufkey_findings_add(&inputs->call->findings, PUFKEY_ERROR, "bad-input", "%s",
				    error.text);
		return false;
	}
	status = pufkey_device_recover(device, read, &result);
	memzero_explicit(result.root, sizeof(result.root));
	cause = pufkey_device_cause(device, inputs, read, status);
	pufkey_put_text(to, "state", cause.name);
	pufkey_put_text(to, "message", cause.text);
	if (status) {
		*hinted = *hinted || pufkey_device_suspect_window(device, inputs, read);
		return false;
	}
	pufkey_put_real(to, "distance", (double)result.noise / PUFKEY_NOISE_SCALE);
	pufkey_put_integer(to, "margin_percent", result.margin_percent);
	return true;
}

static enum libpufkey_result verify(struct pufkey_inputs *inputs)
{
	struct libpufkey_report *list;
	struct pufkey_device device;
	enum libpufkey_result result = pufkey_device_init(&device, inputs, inputs->settings->model);
	bool hinted = false;

	if (result)
		return result;
	list = pufkey_put(inputs->call->report, "reads", LIBPUFKEY_LIST);
	for (size_t r = 0; r < inputs->reads.count; r++)
		if (!verify_read(pufkey_put(list, NULL, LIBPUFKEY_GROUP), &device, inputs,
				 &inputs->reads.read[r], &hinted))
			result = LIBPUFKEY_REFUSED;
	return result;
}

enum libpufkey_result libpufkey_verify(const struct libpufkey_helper *helper,
				       const struct libpufkey_reads *reads,
				       const struct libpufkey_settings *settings,
				       struct libpufkey_report **report)
{
	return pufkey_operate(verify, helper, reads, settings, NULL, report);
}
