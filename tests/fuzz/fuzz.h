/* SPDX-License-Identifier: GPL-2.0 */
/* What the libFuzzer targets share. Each tests/fuzz/fuzz_*.c is one. */
#ifndef PUFKEY_FUZZ_H
#define PUFKEY_FUZZ_H

#include <err.h>
#include <pufkey/hash.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <uapi/pufkey_helper.h>
#include <unistd.h>

#include "lib/base/error.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes);

#define require(condition) \
	do { \
		if (!(condition)) { \
			warnx("%s:%d: %s", __FILE__, __LINE__, #condition); \
			abort(); \
		} \
	} while (0)

/* Makes the check bytes right, as a forger would. */
static inline void mend_check(struct pufkey_hash *hash, u8 *file, size_t bytes)
{
	u8 digest[PUFKEY_DIGEST_BYTES];

	if (bytes < PUFKEY_CHECK_BYTES)
		return;
	bytes -= PUFKEY_CHECK_BYTES;
	require(!pufkey_sha256(hash, file, bytes, digest));
	memcpy(file + bytes, digest, PUFKEY_CHECK_BYTES);
}

/* Of exactly @bytes, so that ASan sees a read beyond them. */
static inline u8 *copy_of(const u8 *data, size_t bytes)
{
	return memcpy(pufkey_alloc(bytes, 1), data, bytes);
}

/* The path of a file that holds @data until the next call. */
static inline const char *file_of(const u8 *data, size_t bytes)
{
	static char path[32];
	static int fd;

	if (!*path) {
		fd = memfd_create("input", MFD_CLOEXEC);
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	}
	require(!ftruncate(fd, 0) && pwrite(fd, data, bytes, 0) == (ssize_t)bytes);
	return path;
}

#endif
