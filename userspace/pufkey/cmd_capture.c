// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "command.h"
#include "commands.h"
#include "io/file.h"
#include "io/module_files.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[--force] -o READ",
	.about = "Save the PUF's window, from a module that was loaded with enroll=1. That takes\n"
		 "CAP_SYS_RAWIO. The read is as secret as the keys, and only its owner may read\n"
		 "the file; -o - writes to a pipe. SRAM gives a fresh read only after a power\n"
		 "cycle.\n",
	.examples = "  modprobe pufkey enroll=1\n"
		    "  pufkey capture -o /run/reads/1\n"
		    "  (umask 077; ssh board pufkey capture -o - >reads/1)\n",
	.accepted = OPTS_WRITE | OPT(SYSFS),
};

static int explain_absence(const char *directory)
{
	struct pufkey_error error;
	char path[PATH_MAX];
	size_t bytes;
	u8 *message;

	snprintf(path, sizeof(path), "%s/message", directory);
	if (pufkey_file_read(path, 1 << 16, &message, &bytes, &error))
		return fail("the module is not loaded, as %s is missing; run: modprobe pufkey enroll=1",
			    directory);
	fail("the module is not in enrollment mode; run: modprobe -r pufkey; modprobe pufkey enroll=1");
	fail("it says: %.*s", (int)strcspn((char *)message, "\n"), message);
	pufkey_free(message);
	return PUFKEY_EXIT_NO;
}

static int save(const struct command *command, const u8 *data, size_t bytes)
{
	const char *path = command->options.given[OPT_OUTPUT];
	struct pufkey_error error;

	if (command_save(command, data, bytes, 0600, &error))
		return fail("%s", error.text);
	if (strcmp(path, "-") != 0)
		printf("Wrote %s, %zu bytes. It is as secret as the keys.\n", path, bytes);
	return PUFKEY_EXIT_OK;
}

static int capture(struct command *command)
{
	const struct options *options = &command->options;
	const char *directory = options->given[OPT_SYSFS] ?: MODULE_SYSFS;
	struct pufkey_error error;
	char path[PATH_MAX];
	size_t bytes;
	int status;
	u8 *data;

	snprintf(path, sizeof(path), "%s/raw", directory);
	if (access(path, F_OK) && errno == ENOENT)
		return explain_absence(directory);
	if (!options->given[OPT_SYSFS])
		snprintf(path, sizeof(path), "%s", module_raw_path());
	if (pufkey_file_read(path, PUFKEY_MAX_READ_BYTES, &data, &bytes, &error)) {
		fail("%s", error.text);
		return fail("that takes root with CAP_SYS_RAWIO, and a kernel that is not locked down; under a policy, only the initramfs gets a read");
	}
	status = bytes ? save(command, data, bytes) :
			 fail("%s is empty; see the kernel's log", path);
	pufkey_free(data);
	return status;
}

int cmd_capture(int argc, char **argv)
{
	return command_run(&syntax, capture, argc, argv);
}
