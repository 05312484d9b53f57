// SPDX-License-Identifier: GPL-2.0
#include "seal.h"

#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <stdio.h>

#include "volume.h"

/* Each ends a message, since a key slot's PBKDF2 uses this key on any salt and a counter. */
#define ROOT_LABEL	"pufkey v1 root volume"
#define NAMED_LABEL	"pufkey v1 named volume"

static int authenticate(const u8 key[DISK_KEY_BYTES], const void *message, size_t bytes,
			u8 seal[SEAL_BYTES], struct pufkey_error *error)
{
	if (!HMAC(EVP_sha256(), key, DISK_KEY_BYTES, message, bytes, seal, NULL))
		return pufkey_fail(error, "libcrypto has no HMAC-SHA-256");
	return 0;
}

int seal_make(const struct volume_keys *keys, u8 seal[SEAL_BYTES], struct pufkey_error *error)
{
	u8 message[sizeof(keys->volume) + sizeof(ROOT_LABEL) - 1];
	int ret;

	memcpy(message, keys->volume, sizeof(keys->volume));
	memcpy(message + sizeof(keys->volume), ROOT_LABEL, sizeof(ROOT_LABEL) - 1);
	ret = authenticate(keys->disk, message, sizeof(message), seal, error);
	memzero_explicit(message, sizeof(message));
	return ret;
}

static struct json_object *parse_header(struct crypt_device *volume)
{
	const char *text;

	return crypt_dump_json(volume, &text, 0) ? NULL : json_tokener_parse(text);
}

/* A null cipher, or a part that is "not encrypted yet", would serve anybody's data. */
static int check_layout(struct crypt_device *volume, struct json_object *header, int sector_bytes,
			struct pufkey_error *error)
{
	struct json_object *wanted;
	char segments[256];
	bool same;

	snprintf(segments, sizeof(segments),
		 "{\"0\":{\"type\":\"crypt\",\"offset\":\"%d\",\"size\":\"dynamic\",\"iv_tweak\":\"0\",\"encryption\":\"%s\",\"sector_size\":%d}}",
		 SEAL_HEADER_BYTES, DISK_CIPHER "-" DISK_MODE, sector_bytes);
	wanted = json_tokener_parse(segments);
	same = wanted && json_object_equal(wanted, json_object_object_get(header, "segments")) &&
	       crypt_reencrypt_status(volume, NULL) == CRYPT_REENCRYPT_NONE;
	json_object_put(wanted);
	if (!same)
		return pufkey_fail(error,
				   "%s is not laid out as first boot leaves a volume; restore its header from a backup, or write the image again",
				   crypt_get_device_name(volume));
	return 0;
}

int seal_check_layout(struct crypt_device *volume, struct pufkey_error *error)
{
	struct json_object *header = parse_header(volume);
	const int ret = check_layout(volume, header, SEAL_SECTOR_BYTES, error);

	json_object_put(header);
	return ret;
}

static const char *text_of(struct json_object *group, const char *name)
{
	return json_object_get_string(json_object_object_get(group, name)) ?: "";
}

/* The genuine fields have no newline, so no others give the same message. */
static int seal_digest(struct json_object *digests, int sector_bytes, const u8 key[DISK_KEY_BYTES],
		       const char *name, u8 seal[SEAL_BYTES], struct pufkey_error *error)
{
	struct json_object *digest = json_object_object_get(digests, "0");
	char message[512];
	const int bytes = snprintf(message, sizeof(message), "%s\n%s\n%s\n%s\n%s\n%d\n%s\n" NAMED_LABEL,
				   text_of(digest, "type"), text_of(digest, "hash"),
				   text_of(digest, "iterations"), text_of(digest, "salt"),
				   text_of(digest, "digest"), sector_bytes, name);

	/* With a second digest, the data could be under another key. */
	if (!digest || json_object_object_length(digests) != 1 || bytes >= (int)sizeof(message))
		return pufkey_fail(error, "the volume has a key that this device did not make; restore its header from a backup, or reset it");
	return authenticate(key, message, (size_t)bytes, seal, error);
}

int seal_make_named(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES], const char *name,
		    u8 seal[SEAL_BYTES], struct pufkey_error *error)
{
	struct json_object *header = parse_header(volume);
	const int sector_bytes = crypt_get_sector_size(volume);
	const int ret = check_layout(volume, header, sector_bytes, error) ?:
			seal_digest(json_object_object_get(header, "digests"), sector_bytes, key, name,
				    seal, error);

	json_object_put(header);
	return ret;
}

int seal_field(struct crypt_device *volume, const char *field, u8 *data, size_t room,
	       struct pufkey_error *error)
{
	return token_decode(token_text(volume, token_find(volume, SEAL_TOKEN_TYPE, 0)), field, data,
			    room, error);
}

int seal_check_named(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES], const char *name,
		     struct pufkey_error *error)
{
	u8 stored[SEAL_BYTES] = {}, seal[SEAL_BYTES];

	if (token_find(volume, SEAL_TOKEN_TYPE, 0) < 0)
		return pufkey_fail(error, "%s has no seal, so it is not a volume that this device made",
				   crypt_get_device_name(volume));
	if (seal_field(volume, "seal", stored, sizeof(stored), error) < 0 ||
	    seal_make_named(volume, key, name, seal, error))
		return -1;
	if (CRYPTO_memcmp(seal, stored, sizeof(seal)))
		return pufkey_fail(error,
				   "%s is not the volume that this device made as \"%s\"; check the name, the disk, and that the module's salt has not changed",
				   crypt_get_device_name(volume), name);
	return 0;
}

int seal_unlock(struct crypt_device *volume, struct volume_keys *keys, struct pufkey_error *error)
{
	u8 stored[SEAL_BYTES] = {}, seal[SEAL_BYTES];

	if (seal_field(volume, "seal", stored, sizeof(stored), error) < 0)
		return -1;
	if (volume_find_slot(volume, keys->disk, keys->volume) >= 0 &&
	    !seal_make(keys, seal, error) && !CRYPTO_memcmp(seal, stored, sizeof(seal)))
		return 0;
	return pufkey_fail(error, "%s is not the volume that this device made, or has lost its key slot",
			   crypt_get_device_name(volume));
}
