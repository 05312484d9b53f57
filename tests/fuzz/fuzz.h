/* SPDX-License-Identifier: GPL-2.0 */
/* What the libFuzzer targets share. Each tests/fuzz/fuzz_*.c is one. */
#ifndef PUFKEY_FUZZ_H
#define PUFKEY_FUZZ_H

#include <err.h>
#include <pufkey/hash.h>
#include <stdlib.h>
#include <uapi/pufkey_helper.h>

#include "lib/error.h"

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

#endif
