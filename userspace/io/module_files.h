/* SPDX-License-Identifier: GPL-2.0 */
/* Where the kernel module shows itself. */
#ifndef PUFKEY_IO_MODULE_FILES_H
#define PUFKEY_IO_MODULE_FILES_H

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "pseudo_file.h"

#define MODULE_SYSFS	"/sys/kernel/pufkey"
#define FIRMWARE	"/lib/firmware/"
#define USUAL_HELPER	"pufkey/helper.bin"

/* The helper file that the module looks for by itself. Returns @path. */
static inline const char *module_helper_path(char path[PATH_MAX])
{
	char name[1024];

	pseudo_file_read("/sys/module/pufkey/parameters/helper", name, sizeof(name));
	name[strcspn(name, "\n")] = '\0';
	snprintf(path, PATH_MAX, FIRMWARE "%s",
		 *name && strcmp(name, "(null)") != 0 ? name : USUAL_HELPER);
	return path;
}

/* Both give the same bytes, but sysfs frees its copy of them unwiped. */
static inline const char *module_raw_path(void)
{
	static const char device[] = "/dev/pufkey-raw";

	return access(device, F_OK) ? MODULE_SYSFS "/raw" : device;
}

#endif
