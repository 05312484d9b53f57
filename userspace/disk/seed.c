// SPDX-License-Identifier: GPL-2.0
#include "seed.h"

#include <limits.h>
#include <openssl/evp.h>
#include <stdio.h>

#include "volume.h"
#include "watchdog.h"

#define MAPPING		"pufkey-first-boot"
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

/* Messages call the data @name. */
static int verify(const struct seed *seed, const struct block *data, const char *name,
		  struct pufkey_error *error)
{
	u8 *chunk = pufkey_alloc(CHUNK_BYTES, 1);
	EVP_MD_CTX *hash = EVP_MD_CTX_new();
	bool hashed = hash && EVP_DigestInit_ex(hash, EVP_sha256(), NULL);
	u8 digest[SHA256_DIGEST_LENGTH];
	int ret = 0;

	for (u64 at = 0; hashed && !ret && at < seed->bytes; at += CHUNK_BYTES) {
		ret = read_chunk(seed, data, at, chunk, error);
		hashed = EVP_DigestUpdate(hash, chunk, chunk_bytes(seed, at));
	}
	hashed = hashed && EVP_DigestFinal_ex(hash, digest, NULL);
	EVP_MD_CTX_free(hash);
	pufkey_free(chunk);
	if (!ret && (!hashed || memcmp(digest, seed->digest, sizeof(digest)) != 0))
		ret = pufkey_fail(error,
				  "%s is not the seed of this image, or the storage is faulty; write the image again",
				  name);
	return ret;
}

int seed_check(const struct seed *seed, const struct block *from, struct pufkey_error *error)
{
	puts("pufkey: first boot: checking the seed");
	return verify(seed, from, from->path, error);
}

static int copy(const struct seed *seed, const struct block *from, const struct block *to,
		struct pufkey_error *error)
{
	u8 *chunk = pufkey_alloc(CHUNK_BYTES, 1);
	int ret = 0;

	puts("pufkey: first boot: encrypting");
	for (u64 at = 0; !ret && at < seed->bytes; at += CHUNK_BYTES) {
		ret = read_chunk(seed, from, at, chunk, error) ?:
		      block_write(to, at, chunk, chunk_bytes(seed, at), error);
		if (!ret && (at + CHUNK_BYTES) % FLUSH_BYTES == 0)
			ret = block_sync(to, error);
	}
	pufkey_free(chunk);
	return ret ?: block_sync(to, error);
}

/* The copy is hashed too, since hostile storage could change the seed between two reads. */
static int verify_copy(const struct seed *seed, const struct block *copied,
		       struct pufkey_error *error)
{
	puts("pufkey: first boot: verifying");
	return verify(seed, copied, "what was copied", error);
}

int seed_copy(const struct seed *seed, const struct block *from, struct crypt_device *volume,
	      const u8 volume_key[DISK_CIPHER_KEY_BYTES], struct pufkey_error *error)
{
	char path[PATH_MAX];
	struct block mapped;
	/* Private, so that udev does not act on data that has yet to be verified. */
	int ret = crypt_activate_by_volume_key(volume, MAPPING, (const char *)volume_key,
					       DISK_CIPHER_KEY_BYTES, CRYPT_ACTIVATE_PRIVATE);

	if (ret < 0)
		return volume_cannot_map(volume, ret, error);
	snprintf(path, sizeof(path), "%s/" MAPPING, crypt_get_dir());
	ret = block_open(&mapped, path, true, error) ?:
	      copy(seed, from, &mapped, error) ?:
	      verify_copy(seed, &mapped, error);
	block_close(&mapped);
	if (crypt_deactivate(volume, MAPPING) && !ret)
		ret = pufkey_fail(error, "cannot remove the mapping %s; boot again", path);
	return ret;
}
