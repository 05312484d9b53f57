// SPDX-License-Identifier: GPL-2.0
/* The core's hashes, from libcrypto. */
#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <pufkey/hash.h>

#include "memory.h"

struct pufkey_hash {
	EVP_MD *sha256;
	EVP_MAC_CTX *hmac;
};

static void release(void *holder)
{
	struct pufkey_hash *hash = holder;

	EVP_MAC_CTX_free(hash->hmac);
	EVP_MD_free(hash->sha256);
}

struct pufkey_hash *pufkey_hash_new(void)
{
	char name[] = "SHA256";
	const OSSL_PARAM params[] = {
		OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, name, 0),
		OSSL_PARAM_construct_end(),
	};
	struct pufkey_hash *hash;
	EVP_MAC *mac;

	/* If libcrypto had no memory to start up, a fetch would crash. */
	if (!OSSL_LIB_CTX_get0_global_default())
		return NULL;
	hash = pufkey_alloc_holder(sizeof(*hash), release);
	hash->sha256 = EVP_MD_fetch(NULL, name, NULL);
	mac = EVP_MAC_fetch(NULL, "HMAC", NULL);
	hash->hmac = mac ? EVP_MAC_CTX_new(mac) : NULL;
	EVP_MAC_free(mac);
	if (hash->sha256 && hash->hmac &&
	    EVP_MAC_CTX_set_params(hash->hmac, params))
		return hash;
	pufkey_free(hash);
	return NULL;
}

void pufkey_hash_free(struct pufkey_hash *hash)
{
	pufkey_free(hash);
}

int pufkey_sha256(struct pufkey_hash *hash, const u8 *data, size_t bytes,
		  u8 digest[PUFKEY_DIGEST_BYTES])
{
	return EVP_Digest(data, bytes, digest, NULL, hash->sha256, NULL) ? 0 : -1;
}

int pufkey_hmac_sha256(struct pufkey_hash *hash, const u8 *key,
		       size_t key_bytes, const u8 *data, size_t bytes,
		       u8 mac[PUFKEY_DIGEST_BYTES])
{
	size_t written;

	if (EVP_MAC_init(hash->hmac, key, key_bytes, NULL) &&
	    EVP_MAC_update(hash->hmac, data, bytes) &&
	    EVP_MAC_final(hash->hmac, mac, &written, PUFKEY_DIGEST_BYTES))
		return 0;
	return -1;
}
