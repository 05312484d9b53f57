// SPDX-License-Identifier: GPL-2.0
#include "seed.h"

#include <openssl/evp.h>

#include "watchdog.h"

#define CHUNK_BYTES	((size_t)1 << 20)
/* So that no single flush takes so long that it looks like a hang. */
#define FLUSH_BYTES	(32 * CHUNK_BYTES)

static size_t chunk_bytes(const struct seed *seed, u64 at)
{
	return seed->bytes - at < CHUNK_BYTES ? (size_t)(seed->bytes - at) : CHUNK_BYTES;
}

static int read_chunk(const struct seed *seed, const struct block *from, u64 at, u8 *chunk,
		      struct pufkey_error *error)
{
	watchdog_allow(0);
	return block_read(from, at, chunk, chunk_bytes(seed, at), error);
}

static int hash_start(const struct seed *seed, const struct block *data,
		      u8 digest[SHA256_DIGEST_LENGTH], struct pufkey_error *error)
{
	u8 *chunk = pufkey_alloc(CHUNK_BYTES, 1);
	EVP_MD_CTX *hash = EVP_MD_CTX_new();
	bool hashed = hash && EVP_DigestInit_ex(hash, EVP_sha256(), NULL);
	int ret = 0;

	for (u64 at = 0; hashed && !ret && at < seed->bytes; at += CHUNK_BYTES) {
		ret = read_chunk(seed, data, at, chunk, error);
		hashed = EVP_DigestUpdate(hash, chunk, chunk_bytes(seed, at));
	}
	hashed = hashed && EVP_DigestFinal_ex(hash, digest, NULL);
	EVP_MD_CTX_free(hash);
	pufkey_free(chunk);
	return ret ?: hashed ? 0 : pufkey_fail(error, "libcrypto has no SHA-256");
}

int seed_measure(struct seed *seed, const struct block *from, struct pufkey_error *error)
{
	return hash_start(seed, from, seed->digest, error);
}

/* Messages call the data @name. */
static int verify(const struct seed *seed, const struct block *data, const char *name,
		  struct pufkey_error *error)
{
	u8 digest[SHA256_DIGEST_LENGTH];

	if (hash_start(seed, data, digest, error))
		return -1;
	if (memcmp(digest, seed->digest, sizeof(digest)) != 0)
		return pufkey_fail(error,
				   "%s is not the seed of this image (its SHA-256 differs), or the storage is faulty; write the image again",
				   name);
	return 0;
}

int seed_check(const struct seed *seed, const struct block *from, struct pufkey_error *error)
{
	return verify(seed, from, from->path, error);
}

int seed_copy(const struct seed *seed, const struct block *from, const struct block *to,
	      struct pufkey_error *error)
{
	u8 *chunk = pufkey_alloc(CHUNK_BYTES, 1);
	int ret = 0;

	for (u64 at = 0; !ret && at < seed->bytes; at += CHUNK_BYTES) {
		ret = read_chunk(seed, from, at, chunk, error) ?:
		      block_write(to, at, chunk, chunk_bytes(seed, at), error);
		if (!ret && (at + CHUNK_BYTES) % FLUSH_BYTES == 0)
			ret = block_sync(to, error);
	}
	pufkey_free(chunk);
	return ret ?: block_sync(to, error);
}

int seed_check_copy(const struct seed *seed, const struct block *to, struct pufkey_error *error)
{
	return verify(seed, to, "what was copied", error);
}
