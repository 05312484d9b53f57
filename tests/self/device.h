/* SPDX-License-Identifier: GPL-2.0 */
/* What the programs of this suite share. A bad policy or a wrong key ends the program. */
#ifndef PUFKEY_SELF_DEVICE_H
#define PUFKEY_SELF_DEVICE_H

#include <err.h>

#include "../support/core_self.h"
#include "../support/core_support.h"
#include "io/file.h"
#include "io/program.h"
#include "lib/base/memory.h"

#define SELF_WINDOW_BYTES 4096

static inline u8 *self_read_file(const char *path, size_t *bytes)
{
	struct pufkey_error error;
	u8 *file;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &file, bytes, &error))
		errx(PUFKEY_EXIT_NO, "%s", error.text);
	return file;
}

static inline struct self_device *self_load(const char *policy_path)
{
	size_t bytes;
	u8 *file = self_read_file(policy_path, &bytes);
	struct self_device *device = self_new(file, bytes);

	pufkey_free(file);
	if (!device || device->policy.offset_bytes + device->policy.window_bytes > SELF_WINDOW_BYTES)
		errx(PUFKEY_EXIT_NO, "%s is no policy for self-enrollment in 4 KiB", policy_path);
	return device;
}

/* Each cell flips by itself, with odds @noise. */
static inline void self_power_up(u8 *read, const u8 *cells, double noise, u64 *seed)
{
	memcpy(read, cells, SELF_WINDOW_BYTES);
	for (unsigned int i = 0; i < 8 * SELF_WINDOW_BYTES; i++)
		read[i / 8] ^= (u8)(rig_chance(seed, noise) << i % 8);
}

static inline bool self_gives_root(struct self_device *device, const u8 *read, const u8 *root,
				   struct pufkey_result *result)
{
	if (self_boot(device, read, result))
		return false;
	if (memcmp(result->root, root, PUFKEY_ROOT_BYTES) != 0)
		errx(PUFKEY_EXIT_NO, "a wrong key");
	return true;
}

#endif
