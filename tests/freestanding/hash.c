// SPDX-License-Identifier: GPL-2.0
/* The core's hashes, from BearSSL. */
#include <bearssl/bearssl_hmac.h>
#include <pufkey/hash.h>

struct pufkey_hash {
	br_sha256_context sha256;
	br_hmac_key_context key;
	br_hmac_context hmac;
};

/* The firmware has one thread and no heap, so there is one context. */
struct pufkey_hash *pufkey_hash_new(void)
{
	static struct pufkey_hash hash;

	return &hash;
}

void pufkey_hash_free(struct pufkey_hash *hash)
{
	memzero_explicit(hash, sizeof(*hash));
}

int pufkey_sha256(struct pufkey_hash *hash, const u8 *data, size_t bytes,
		  u8 digest[PUFKEY_DIGEST_BYTES])
{
	br_sha256_init(&hash->sha256);
	br_sha256_update(&hash->sha256, data, bytes);
	br_sha256_out(&hash->sha256, digest);
	return 0;
}

int pufkey_hmac_sha256(struct pufkey_hash *hash, const u8 *key,
		       size_t key_bytes, const u8 *data, size_t bytes,
		       u8 mac[PUFKEY_DIGEST_BYTES])
{
	br_hmac_key_init(&hash->key, &br_sha256_vtable, key, key_bytes);
	br_hmac_init(&hash->hmac, &hash->key, PUFKEY_DIGEST_BYTES);
	br_hmac_update(&hash->hmac, data, bytes);
	br_hmac_out(&hash->hmac, mac);
	return 0;
}
