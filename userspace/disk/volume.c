// SPDX-License-Identifier: GPL-2.0
#include "volume.h"

#include <openssl/evp.h>
#include <stdio.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

/* The fewest that LUKS2 allows. */
#define PBKDF2_ITERATIONS 1000

const struct crypt_pbkdf_type volume_fast_hash = {
	.type = CRYPT_KDF_PBKDF2,
	.hash = "sha256",
	.iterations = PBKDF2_ITERATIONS,
	.flags = CRYPT_PBKDF_NO_BENCHMARK,
};

static void say_nothing(int level, const char *message, void *unused)
{
	(void)level;
	(void)message;
	(void)unused;
}

struct crypt_device *volume_load_detached(const char *path, const char *device)
{
	struct crypt_device *volume = NULL;
	struct stat st;

	if (stat(path, &st) || !(S_ISREG(st.st_mode) || S_ISBLK(st.st_mode)))
		return NULL;
	crypt_set_log_callback(NULL, say_nothing, NULL);
	if (crypt_init_data_device(&volume, path, device) || crypt_load(volume, CRYPT_LUKS2, NULL)) {
		crypt_free(volume);
		volume = NULL;
	}
	crypt_set_log_callback(NULL, NULL, NULL);
	return volume;
}

struct crypt_device *volume_load(const char *path)
{
	return volume_load_detached(path, NULL);
}

int volume_cannot_map(struct crypt_device *volume, int ret, struct pufkey_error *error)
{
	return pufkey_fail(error, "cannot map %s: %s; the initramfs needs dm-crypt, AES and XTS",
			   crypt_get_device_name(volume), strerror(-ret));
}

int volume_prepare(struct crypt_device *volume, struct pufkey_error *error)
{
	const int ret = crypt_set_pbkdf_type(volume, &volume_fast_hash) ?:
			crypt_keyslot_set_encryption(volume, DISK_CIPHER "-" DISK_MODE,
						     DISK_CIPHER_KEY_BYTES);

	return ret ? pufkey_fail(error, "cannot set up a key slot: %s", strerror(-ret)) : 0;
}

bool volume_slot_is_active(struct crypt_device *volume, int slot)
{
	const crypt_keyslot_info info = crypt_keyslot_status(volume, slot);

	return info == CRYPT_SLOT_ACTIVE || info == CRYPT_SLOT_ACTIVE_LAST;
}

bool volume_slot_opens(struct crypt_device *volume, int slot, const u8 key[DISK_KEY_BYTES],
		       u8 volume_key[DISK_CIPHER_KEY_BYTES])
{
	const char *passphrase = (const char *)key;
	size_t bytes = DISK_CIPHER_KEY_BYTES;
	struct crypt_pbkdf_type kdf;
	int ret;

	/* A slow slot is a person's, and would take seconds to try. */
	if (!volume_slot_is_active(volume, slot) || crypt_keyslot_get_pbkdf(volume, slot, &kdf) ||
	    kdf.iterations != PBKDF2_ITERATIONS || !token_slot_is_sound(volume, slot))
		return false;
	if (volume_key)
		ret = crypt_volume_key_get(volume, slot, (char *)volume_key, &bytes, passphrase,
					   DISK_KEY_BYTES);
	else
		ret = crypt_activate_by_passphrase(volume, NULL, slot, passphrase, DISK_KEY_BYTES, 0);
	return ret >= 0 && bytes == DISK_CIPHER_KEY_BYTES;
}

int volume_find_slot(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES],
		     u8 volume_key[DISK_CIPHER_KEY_BYTES])
{
	for (int slot = 0; slot < crypt_keyslot_max(CRYPT_LUKS2); slot++)
		if (volume_slot_opens(volume, slot, key, volume_key))
			return slot;
	return -1;
}

static struct json_object *made(struct json_object *json)
{
	if (!json)
		pufkey_no_memory();
	return json;
}

static void put(struct json_object *group, const char *name, struct json_object *value)
{
	if (json_object_object_add(group, name, made(value)))
		pufkey_no_memory();
}

static struct json_object *make_token(const char *type, int slot, const struct token_field *field)
{
	struct json_object *token = made(json_object_new_object());
	struct json_object *slots = made(json_object_new_array());
	char number[16];

	snprintf(number, sizeof(number), "%d", slot);
	if (slot >= 0 && json_object_array_add(slots, made(json_object_new_string(number))))
		pufkey_no_memory();
	put(token, "type", json_object_new_string(type));
	put(token, "keyslots", slots);
	put(token, "version", json_object_new_int(TOKEN_VERSION));
	for (; field->name; field++) {
		u8 *text = pufkey_alloc(field->bytes / 3 + 2, 4);

		EVP_EncodeBlock(text, field->data, (int)field->bytes);
		put(token, field->name, json_object_new_string((const char *)text));
		pufkey_free(text);
	}
	return token;
}

int volume_set_token(struct crypt_device *volume, const char *type, int slot,
		     const struct token_field *fields, struct pufkey_error *error)
{
	struct json_object *json = make_token(type, slot, fields);
	int token = token_find(volume, type, 0);

	while (token >= 0 && crypt_token_is_assigned(volume, token, slot))
		token = token_find(volume, type, token + 1);
	token = crypt_token_json_set(volume, token < 0 ? CRYPT_ANY_TOKEN : token,
				     json_object_to_json_string(json));
	json_object_put(json);
	if (token < 0)
		return pufkey_fail(error,
				   "cannot write the token: %s; if the header is full, remove a token, or keep the helper file in a partition",
				   strerror(-token));
	return token;
}

int volume_set_helper(struct crypt_device *volume, int slot, const struct helper_file *helper,
		      struct pufkey_error *error)
{
	const struct token_field fields[] = { { "helper", helper->data, helper->bytes }, {} };

	return volume_set_token(volume, TOKEN_TYPE, slot, fields, error);
}

int ask_passphrase(const char *prompt, const char *device, char *line, size_t room)
{
	struct termios before, unseen;
	const bool terminal = !tcgetattr(STDIN_FILENO, &before);
	size_t used = 0;
	ssize_t got;
	char c;

	if (terminal) {
		unseen = before;
		unseen.c_lflag = (unseen.c_lflag & ~(tcflag_t)ECHO) | ECHONL;
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &unseen);
		fprintf(stderr, "%s for %s: ", prompt, device);
	}
	/* Without stdio, whose buffer would keep a copy. */
	while ((got = read(STDIN_FILENO, &c, 1)) == 1 && c != '\n')
		if (used < room)
			line[used++] = c;
	if (terminal)
		tcsetattr(STDIN_FILENO, TCSANOW, &before);
	if (terminal && got != 1)
		fputc('\n', stderr);
	return got == 1 || used ? (int)used : -1;
}
