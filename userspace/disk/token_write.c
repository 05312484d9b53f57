// SPDX-License-Identifier: GPL-2.0
#include "token_write.h"

#include <errno.h>
#include <openssl/evp.h>
#include <stdio.h>

static struct json_object *made(struct json_object *json)
{
	if (!json)
		pufkey_no_memory();
	return json;
}

/* Returns @value, which @group now owns. */
static struct json_object *put(struct json_object *group, const char *name,
			       struct json_object *value)
{
	if (json_object_object_add(group, name, made(value)))
		pufkey_no_memory();
	return value;
}

static void append(struct json_object *list, struct json_object *value)
{
	if (json_object_array_add(list, made(value)))
		pufkey_no_memory();
}

static struct json_object *base64(const void *data, size_t bytes)
{
	u8 *text = pufkey_alloc(bytes / 3 + 2, 4);
	struct json_object *json;

	EVP_EncodeBlock(text, data, (int)bytes);
	json = json_object_new_string((const char *)text);
	pufkey_free(text);
	return json;
}

static struct json_object *make_token(const char *type, u32 slots, const struct token_field *field)
{
	struct json_object *token = made(json_object_new_object()), *list;

	put(token, "type", json_object_new_string(type));
	list = put(token, "keyslots", json_object_new_array());
	for (unsigned int slot = 0; slot < 32; slot++) {
		char number[16];

		snprintf(number, sizeof(number), "%u", slot);
		if (slots >> slot & 1)
			append(list, json_object_new_string(number));
	}
	put(token, "version", json_object_new_int(TOKEN_VERSION));
	for (; field->name; field++)
		put(token, field->name, base64(field->data, field->bytes));
	return token;
}

static struct json_object *make_helpers(u32 slots, const struct helper_set *set)
{
	const struct token_field fields[] = { { "helper", set->file[0].data, set->file[0].bytes }, {} };
	struct json_object *token = make_token(TOKEN_TYPE, slots, fields), *renewed, *list;

	if (set->count == 1)
		return token;
	renewed = put(token, "renewed", json_object_new_object());
	put(renewed, "version", json_object_new_int(RENEWED_VERSION));
	list = put(renewed, "helpers", json_object_new_array());
	for (size_t i = 1; i < set->count; i++)
		append(list, base64(set->file[i].data, set->file[i].bytes));
	return token;
}

/* Frees @json. Returns the token's number, or a negative errno. */
static int write_token(struct crypt_device *volume, int token, struct json_object *json,
		       struct pufkey_error *error)
{
	token = crypt_token_json_set(volume, token, json_object_to_json_string(json));
	json_object_put(json);
	if (token < 0)
		pufkey_error_set(error,
				 "cannot write the token of %s: %s; if the header is full, remove a token, or keep the helper file in a partition",
				 crypt_get_device_name(volume), strerror(-token));
	return token;
}

int volume_set_token(struct crypt_device *volume, const char *type, int slot,
		     const struct token_field *fields, struct pufkey_error *error)
{
	return write_token(volume, CRYPT_ANY_TOKEN,
			   make_token(type, slot < 0 ? 0 : 1U << slot, fields), error);
}

int volume_set_helper(struct crypt_device *volume, int slot, const struct helper_file *helper,
		      struct pufkey_error *error)
{
	const struct token_field fields[] = { { "helper", helper->data, helper->bytes }, {} };

	return volume_set_token(volume, TOKEN_TYPE, slot, fields, error);
}

int token_write_helpers(struct crypt_device *volume, int token, u32 slots, struct helper_set *set,
			const struct helper_file *in_use, struct pufkey_error *error)
{
	int ret;

	do
		ret = write_token(volume, token, make_helpers(slots, set), error);
	while (ret == -ENOSPC && helper_set_drop(set, in_use));
	return ret;
}
