// SPDX-License-Identifier: GPL-2.0
/* The core's hashes, from the crypto API. */
#include <crypto/hash.h>
#include <linux/slab.h>
#include <pufkey/hash.h>

struct pufkey_hash {
	struct crypto_shash *sha256;
	struct crypto_shash *hmac;
};

struct pufkey_hash *pufkey_hash_new(void)
{
	struct pufkey_hash *hash = kzalloc(sizeof(*hash), GFP_KERNEL);

	if (!hash)
		return NULL;
	hash->sha256 = crypto_alloc_shash("sha256", 0, 0);
	hash->hmac = crypto_alloc_shash("hmac(sha256)", 0, 0);
	if (IS_ERR(hash->sha256) || IS_ERR(hash->hmac)) {
		pufkey_hash_free(hash);
		return NULL;
	}
	return hash;
}

void pufkey_hash_free(struct pufkey_hash *hash)
{
	if (!hash)
		return;
	/* This wipes the last key, and accepts an error pointer. */
	crypto_free_shash(hash->hmac);
	crypto_free_shash(hash->sha256);
	kfree(hash);
}

int pufkey_sha256(struct pufkey_hash *hash, const u8 *data, size_t bytes,
		  u8 digest[PUFKEY_DIGEST_BYTES])
{
	return crypto_shash_tfm_digest(hash->sha256, data, bytes, digest);
}

int pufkey_hmac_sha256(struct pufkey_hash *hash, const u8 *key,
		       size_t key_bytes, const u8 *data, size_t bytes,
		       u8 mac[PUFKEY_DIGEST_BYTES])
{
	return crypto_shash_setkey(hash->hmac, key, key_bytes) ?:
	       crypto_shash_tfm_digest(hash->hmac, data, bytes, mac);
}
