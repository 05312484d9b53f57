/* SPDX-License-Identifier: GPL-2.0 */
/* Between a secret of @bytes and its blob, of PUFKEY_BLOB_BYTES(@bytes). */
#ifndef PUFKEY_SEAL_H
#define PUFKEY_SEAL_H

#include "key_request.h"

#define PUFKEY_SEAL_KEY_BYTES 32

/* The random number generator must be ready. */
int pufkey_seal_blob(const u8 key[PUFKEY_SEAL_KEY_BYTES], enum pufkey_blob_type type,
		     const u8 *secret, size_t bytes, u8 *blob);

/* -EBADMSG for a blob that was altered, or sealed under another key. */
int pufkey_unseal_blob(const u8 key[PUFKEY_SEAL_KEY_BYTES], const u8 *blob, size_t bytes,
		       u8 *secret);

/* The same for a request's blob, type and length. */
int pufkey_seal(struct pufkey_key_request *request,
		const u8 key[PUFKEY_SEAL_KEY_BYTES], const u8 *secret);
int pufkey_unseal(const struct pufkey_key_request *request,
		  const u8 key[PUFKEY_SEAL_KEY_BYTES], u8 *secret);

#endif
