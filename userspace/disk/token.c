// SPDX-License-Identifier: GPL-2.0
#include "token.h"

#include <openssl/evp.h>
#include <stdlib.h>

int token_find(struct crypt_device *volume, const char *type, int from)
{
	for (int token = from; token < crypt_token_max(CRYPT_LUKS2); token++) {
		const char *found = NULL;

		crypt_token_status(volume, token, &found);
		if (found && !strcmp(found, type))
			return token;
	}
	return -1;
}

u32 token_slots(struct crypt_device *volume, int token)
{
	u32 slots = 0;

	for (int slot = 0; slot < 32; slot++)
		if (!crypt_token_is_assigned(volume, token, slot))
			slots |= 1U << slot;
	return slots;
}

const char *token_text(struct crypt_device *volume, int token)
{
	const char *json;

	return token < 0 || crypt_token_json_get(volume, token, &json) < 0 ? "" : json;
}

/* libcrypto decodes the padding as zero bytes. */
int from_base64(const char *text, int length, u8 *data, size_t room)
{
	u8 *padded = length < 4 ? NULL : malloc((size_t)length);
	int bytes = padded ? EVP_DecodeBlock(padded, (const u8 *)text, length) : -1;

	if (bytes > 0)
		bytes -= (text[length - 1] == '=') + (text[length - 2] == '=');
	if (bytes > 0 && (size_t)bytes <= room)
		memcpy(data, padded, (size_t)bytes);
	else
		bytes = -1;
	free(padded);
	return bytes;
}

/* Anything but a string has a length of 0. */
static int decode(struct json_object *value, u8 *data, size_t room)
{
	return from_base64(json_object_get_string(value), json_object_get_string_len(value), data,
			   room);
}

int token_decode(const char *json, const char *field, u8 *data, size_t room,
		 struct pufkey_error *error)
{
	struct json_object *token = json_tokener_parse(json);
	struct json_object *value = json_object_object_get(token, field);
	const int version = json_object_get_int(json_object_object_get(token, "version"));
	int bytes = -1;

	if (version == TOKEN_VERSION)
		bytes = decode(value, data, room);
	json_object_put(token);
	if (version > TOKEN_VERSION)
		return pufkey_fail(error, "the token has version %d; use a newer pufkey", version);
	if (bytes < 0)
		return pufkey_fail(error,
				   "the token's \"%s\" is missing or damaged; import the token from a backup",
				   field);
	return bytes;
}

static void add_renewals(struct json_object *renewed, struct helper_set *set)
{
	const int version = json_object_get_int(json_object_object_get(renewed, "version"));
	struct json_object *list = json_object_object_get(renewed, "helpers");
	size_t count;

	set->has_later_format = version > RENEWED_VERSION;
	if (version != RENEWED_VERSION || !json_object_is_type(list, json_type_array))
		return;
	count = json_object_array_length(list);
	for (size_t i = count > KEPT_RENEWALS ? count - KEPT_RENEWALS : 0; i < count; i++) {
		struct helper_file *file = &set->file[set->count];
		const int bytes = decode(json_object_array_get_idx(list, i), file->data,
					 sizeof(file->data));

		if (bytes < 0)
			continue;
		file->bytes = (size_t)bytes;
		set->count++;
	}
}

int token_helpers(const char *json, struct helper_set *set, struct pufkey_error *error)
{
	struct helper_file *first = &set->file[0];
	const int bytes = token_decode(json, "helper", first->data, sizeof(first->data), error);
	struct json_object *token;

	if (bytes < 0)
		return -1;
	first->bytes = (size_t)bytes;
	set->count = 1;
	token = json_tokener_parse(json);
	add_renewals(json_object_object_get(token, "renewed"), set);
	json_object_put(token);
	return 0;
}

/*
 * Anyone who has the disk can rewrite a slot. With a null cipher any passphrase
 * opens it. With a short key, whether it opens tells a part of the real slot's key.
 */
bool token_slot_is_sound(struct crypt_device *volume, int slot)
{
	size_t key_bytes = 0;
	const char *cipher = crypt_keyslot_get_encryption(volume, slot, &key_bytes);

	return cipher && !strcmp(cipher, DISK_CIPHER "-" DISK_MODE) &&
	       key_bytes == DISK_CIPHER_KEY_BYTES;
}

bool token_opens(struct crypt_device *volume, int token, const u8 key[DISK_KEY_BYTES])
{
	for (int slot = 0; slot < crypt_keyslot_max(CRYPT_LUKS2); slot++)
		if (!crypt_token_is_assigned(volume, token, slot) &&
		    token_slot_is_sound(volume, slot) &&
		    crypt_activate_by_passphrase(volume, NULL, slot, (const char *)key,
						 DISK_KEY_BYTES, 0) >= 0)
			return true;
	return false;
}
