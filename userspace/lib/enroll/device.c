// SPDX-License-Identifier: GPL-2.0
#include "device.h"

#include <stdlib.h>

#include "lib/file.h"

/* Generous, so that a dump given by mistake is named as not a helper file. */
#define MAX_FILE_BYTES (16 << 20)

static int load(struct pufkey_device *device, const char *path, u8 **file,
		size_t *bytes, struct pufkey_error *error)
{
	if (!device->hash)
		device->hash = pufkey_hash_new();
	if (!device->hash)
		return pufkey_fail(error, "%s",
				   pufkey_status_text(PUFKEY_CRYPTO_FAILED));
	return pufkey_file_read(path, MAX_FILE_BYTES, file, bytes, error);
}

static int blame(const char *path, enum pufkey_status status,
		 struct pufkey_error *error)
{
	return status ? pufkey_fail(error, "%s: %s", path,
				    pufkey_status_text(status)) : 0;
}

int pufkey_device_load_helper(struct pufkey_device *device, const char *path,
			      struct pufkey_error *error)
{
	size_t bytes;

	if (load(device, path, &device->helper_file, &bytes, error))
		return -1;
	return blame(path, pufkey_helper_parse(&device->helper, device->hash,
					       device->helper_file, bytes), error);
}

int pufkey_device_load_model(struct pufkey_device *device, const char *path,
			     struct pufkey_error *error)
{
	size_t bytes;

	if (load(device, path, &device->model_file, &bytes, error) ||
	    blame(path, pufkey_model_parse(&device->parsed_model, device->hash,
					   device->model_file, bytes), error))
		return -1;
	device->model = &device->parsed_model;
	return 0;
}

void pufkey_device_free(struct pufkey_device *device)
{
	pufkey_hash_free(device->hash);
	free(device->helper_file);
	free(device->model_file);
}

enum pufkey_status pufkey_recover(const struct pufkey_helper *helper,
				  const struct pufkey_model *model,
				  struct pufkey_hash *hash,
				  const struct pufkey_read *read,
				  struct pufkey_result *result)
{
	enum pufkey_status status;
	void *scratch;

	memset(result, 0, sizeof(*result));
	if (read->bytes < helper->offset_bytes + helper->window_bytes)
		return PUFKEY_SHORT_READ;
	scratch = pufkey_alloc(pufkey_reconstruct_bytes(helper), 1);
	status = pufkey_reconstruct(helper, model, hash,
				    read->data + helper->offset_bytes, scratch,
				    result);
	free(scratch);
	return status;
}
