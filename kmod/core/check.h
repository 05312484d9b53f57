/* SPDX-License-Identifier: GPL-2.0 */
/* The check bytes that end helper files and models. */
#ifndef PUFKEY_CHECK_H
#define PUFKEY_CHECK_H

#include <pufkey/hash.h>
#include <pufkey/status.h>
#include <uapi/pufkey_helper.h>

/*
 * Verifies the check bytes, and writes the whole file's SHA-256 to @digest.
 * @bytes must be at least PUFKEY_CHECK_BYTES.
 */
static inline enum pufkey_status
pufkey_check_file(struct pufkey_hash *hash, const u8 *file, size_t bytes,
		  u8 digest[PUFKEY_DIGEST_BYTES])
{
	const size_t covered = bytes - PUFKEY_CHECK_BYTES;

	if (pufkey_sha256(hash, file, covered, digest))
		return PUFKEY_CRYPTO_FAILED;
	if (memcmp(digest, file + covered, PUFKEY_CHECK_BYTES) != 0)
		return PUFKEY_DAMAGED;
	if (pufkey_sha256(hash, file, bytes, digest))
		return PUFKEY_CRYPTO_FAILED;
	return PUFKEY_OK;
}

#endif
