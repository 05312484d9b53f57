// SPDX-License-Identifier: GPL-2.0
/* libcryptsetup's plugin for tokens of the type "pufkey". */
#include <errno.h>
#include <openssl/sha.h>
#include <stdlib.h>

#include "lib/base/hex.h"
#include "module.h"
#include "plugin.h"
#include "token.h"

/* Returns NULL after logging why. */
static struct helper_set *parse(struct crypt_device *volume, const char *json)
{
	struct helper_set *set = malloc(sizeof(*set));
	struct pufkey_error error = { "out of memory" };

	if (set && !token_helpers(json, set, &error))
		return set;
	crypt_logf(volume, CRYPT_LOG_ERROR, "pufkey: %s\n", error.text);
	free(set);
	return NULL;
}

static int check_slots(struct crypt_device *volume, int token, struct pufkey_error *error)
{
	for (int slot = 0; slot < crypt_keyslot_max(CRYPT_LUKS2); slot++)
		if (!crypt_token_is_assigned(volume, token, slot) &&
		    !token_slot_is_sound(volume, slot))
			return pufkey_fail(error,
					   "key slot %d is not encrypted as pufkey's are; remove it, and run \"pufkey-disk add\"",
					   slot);
	return 0;
}

int cryptsetup_token_open(struct crypt_device *volume, int token, char **passphrase,
			  size_t *bytes, void *unused)
{
	struct helper_set *set = parse(volume, token_text(volume, token));
	u8 *key = crypt_safe_alloc(DISK_KEY_BYTES);
	struct pufkey_error error;
	int ret = -ENOENT;	/* which lets the caller go on to other tokens, or ask */

	(void)unused;
	/* A stale token's file may be this chip's too, and would give the module an old root. */
	if (!set || !key || !token_slots(volume, token))
		goto out;
	if (check_slots(volume, token, &error) || module_give_any(set, &error) ||
	    module_disk_key(key, &error)) {
		crypt_logf(volume, CRYPT_LOG_ERROR, "pufkey: %s\n", error.text);
		goto out;
	}
	/* The module may have been ready before, and libcryptsetup fails in silence. */
	if (!token_opens(volume, token, key))
		crypt_logf(volume, CRYPT_LOG_ERROR,
			   "pufkey: this device's key opens no slot of token %d: it was made for another device, enrollment or salt, or its slot is damaged; use the recovery passphrase, and run \"pufkey-disk add\"\n",
			   token);
	*passphrase = (char *)key;
	*bytes = DISK_KEY_BYTES;
	key = NULL;
	ret = 0;
out:
	crypt_safe_free(key);
	free(set);
	return ret;
}

void cryptsetup_token_buffer_free(void *passphrase, size_t bytes)
{
	(void)bytes;
	crypt_safe_free(passphrase);
}

int cryptsetup_token_validate(struct crypt_device *volume, const char *json)
{
	struct helper_set *set = parse(volume, json);
	const int ret = set ? 0 : -EINVAL;

	free(set);
	return ret;
}

void cryptsetup_token_dump(struct crypt_device *volume, const char *json)
{
	struct helper_set *set = parse(volume, json);
	char text[2 * SHA256_DIGEST_LENGTH + 1];
	u8 digest[SHA256_DIGEST_LENGTH];

	for (size_t i = 0; set && i < set->count; i++) {
		const struct helper_file *file = &set->file[i];

		if (!SHA256(file->data, file->bytes, digest))
			break;
		if (!i)
			crypt_logf(volume, CRYPT_LOG_NORMAL, "\tHelper:     %zu bytes\n", file->bytes);
		crypt_logf(volume, CRYPT_LOG_NORMAL, "\t%-12s%s\n", i ? "Renewed:" : "Digest:",
			   pufkey_hex(text, digest, sizeof(digest)));
	}
	free(set);
}

const char *cryptsetup_token_version(void)
{
	return PUFKEY_VERSION;
}
