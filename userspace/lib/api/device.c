// SPDX-License-Identifier: GPL-2.0
#include "device.h"

#include "lib/enroll/recover.h"

enum libpufkey_result pufkey_device_init(struct pufkey_device *device,
					 const struct pufkey_inputs *inputs,
					 const struct pufkey_model_file *model)
{
	*device = (struct pufkey_device){ .helper = &inputs->helper->parsed };
	if (device->helper->front_end != PUFKEY_FRONT_COUNTS)
		return LIBPUFKEY_OK;
	if (!model)
		return pufkey_bad_input(inputs->call, "%s: %s, with {model}", inputs->helper->label,
					pufkey_status_text(PUFKEY_NO_MODEL));
	device->model = &model->parsed;
	return LIBPUFKEY_OK;
}

enum pufkey_status pufkey_device_recover(const struct pufkey_device *device,
					 const struct pufkey_read *read,
					 struct pufkey_result *result)
{
	struct pufkey_hash *hash = pufkey_hash_new();
	const enum pufkey_status status =
		hash ? pufkey_recover(device->helper, device->model, hash, read, result) :
		       PUFKEY_CRYPTO_FAILED;

	pufkey_hash_free(hash);
	/* The hashes worked when the file was opened, and must not pass for a "no". */
	if (status == PUFKEY_CRYPTO_FAILED)
		pufkey_no_memory();
	return status;
}

bool pufkey_device_opens(const struct pufkey_device *device, const struct pufkey_read *read)
{
	struct pufkey_result result;
	const bool opens = !pufkey_device_recover(device, read, &result);

	memzero_explicit(&result, sizeof(result));
	return opens;
}

bool pufkey_device_suspect_window(const struct pufkey_device *device,
				  const struct pufkey_inputs *inputs,
				  const struct pufkey_read *read)
{
	const struct pufkey_read whole = pufkey_read_whole(read);
	struct pufkey_findings *findings = &inputs->call->findings;

	if (inputs->settings->placement.window.bytes) {
		if (whole.bytes == read->bytes || !pufkey_device_opens(device, &whole))
			return false;
		pufkey_note(findings, "other-window",
			    "the helper file is for a window that starts at 0x%" PRIx64
			    ", as %s does, and not at 0x%" PRIx64,
			    whole.address.value, read->name, read->address.value);
		return true;
	}
	if (device->model || (!read->address.known && read->bytes <= PUFKEY_USUAL_WINDOW_BYTES))
		return false;
	pufkey_note(findings, "no-window",
		    "the helper file's offsets were counted from the start of %s; if the module's window starts further on, name it with {window} ADDR+SIZE%s",
		    read->name, read->address.known ? "" : " and the dump's start with {base}");
	return true;
}
