/* SPDX-License-Identifier: GPL-2.0 */
/* Where the kernel module shows itself. */
#ifndef PUFKEY_IO_MODULE_FILES_H
#define PUFKEY_IO_MODULE_FILES_H

#include <unistd.h>

#define MODULE_SYSFS	"/sys/kernel/pufkey"
/* The helper file that the module finds by itself, unless it is told of another. */
#define FIRMWARE_HELPER	"/lib/firmware/pufkey/helper.bin"

/* Both give the same bytes, but sysfs frees its copy of them unwiped. */
static inline const char *module_raw_path(void)
{
	static const char device[] = "/dev/pufkey-raw";

	return access(device, F_OK) ? MODULE_SYSFS "/raw" : device;
}

#endif
