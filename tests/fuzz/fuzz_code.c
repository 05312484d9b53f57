// SPDX-License-Identifier: GPL-2.0
/* The reader of code files. */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "lib/codefile.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	const int fd = memfd_create("code", MFD_CLOEXEC);
	struct pufkey_error error = {};
	struct pufkey_design design;
	char path[32];

	require(fd >= 0 && write(fd, data, bytes) == (ssize_t)bytes);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	if (pufkey_codefile_read(&design, path, &error)) {
		require(strstr(error.text, path));
	} else {
		require(pufkey_code_valid(&design.code));
		require(design.list_size && design.list_size <= PUFKEY_MAX_LIST);
	}
	close(fd);
	return 0;
}
