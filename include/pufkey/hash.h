/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core has no hash of its own. The module supplies these functions from the
 * kernel's crypto API, the tools from libcrypto, and a port from its own library.
 *
 * A context serves one thread at a time, and may hold its last key until it is
 * freed. The hashes return 0 on success.
 */
#ifndef PUFKEY_HASH_H
#define PUFKEY_HASH_H

#include <pufkey/env.h>

#define PUFKEY_DIGEST_BYTES 32

struct pufkey_hash;

/* NULL on failure. The core calls neither of these two. */
struct pufkey_hash *pufkey_hash_new(void);
void pufkey_hash_free(struct pufkey_hash *hash);

int pufkey_sha256(struct pufkey_hash *hash, const u8 *data, size_t bytes,
		  u8 digest[PUFKEY_DIGEST_BYTES]);
int pufkey_hmac_sha256(struct pufkey_hash *hash, const u8 *key,
		       size_t key_bytes, const u8 *data, size_t bytes,
		       u8 mac[PUFKEY_DIGEST_BYTES]);

#endif
