// SPDX-License-Identifier: GPL-2.0
#include "core_self.h"

#include <pufkey/write.h>

#include "core_support.h"
#include "lib/base/memory.h"

struct pufkey_policy_file self_policy(const struct pufkey_shape *shape, unsigned int noise)
{
	struct pufkey_policy_file file = {
		.version = PUFKEY_POLICY_VERSION2,
		.family = (u8)shape->family,
		.helper_bytes = cpu_to_le16((u16)shape->helper_bytes),
		.cells = pufkey_shape_cells(shape),
		.noise = cpu_to_le16((u16)noise),
		.strength = cpu_to_le16(128),
	};
	struct pufkey_hash *hash = pufkey_hash_new();

	memcpy(file.magic, PUFKEY_POLICY_MAGIC, sizeof(file.magic));
	rig_mend_check(hash, (u8 *)&file, sizeof(file));
	pufkey_hash_free(hash);
	return file;
}

struct self_device *self_new(const void *file, size_t bytes)
{
	struct self_device *device = pufkey_alloc(1, sizeof(*device));

	device->hash = pufkey_hash_new();
	if (pufkey_policy_parse(&device->policy, device->hash, file, bytes) ||
	    pufkey_self_enroll_init(&device->enrollment, &device->policy)) {
		self_free(device);
		return NULL;
	}
	device->scratch = pufkey_alloc(device->enrollment.scratch_bytes, 1);
	return device;
}

struct self_device *self_new_for(const struct pufkey_shape *shape, unsigned int noise)
{
	const struct pufkey_policy_file file = self_policy(shape, noise);

	return self_new(&file, sizeof(file));
}

void self_free(struct self_device *device)
{
	pufkey_hash_free(device->hash);
	pufkey_free(device->scratch);
	pufkey_free(device);
}

enum pufkey_status self_enroll(struct self_device *device, const u8 *read, const u8 *root,
			       struct pufkey_result *result)
{
	return pufkey_self_enroll(&device->enrollment, device->hash,
				  read + device->policy.offset_bytes, device->seed, root,
				  device->scratch, result);
}

enum pufkey_status self_boot(struct self_device *device, const u8 *read,
			     struct pufkey_result *result)
{
	return pufkey_reconstruct(&device->enrollment.helper, NULL, device->hash,
				  read + device->policy.offset_bytes, device->scratch, result);
}
