// SPDX-License-Identifier: GPL-2.0
#include "volume.h"

#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include "blank.h"

/* The fewest that LUKS2 allows. */
#define PBKDF2_ITERATIONS 1000
/* A mapping's UUID has it too, and at most 128 bytes. */
#define MAX_NAME_BYTES 64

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

/* libcryptsetup would write over the mark, if an old second header lies behind it. */
static bool may_be_a_volume(const char *path)
{
	struct pufkey_error ignored;
	struct block block;
	const bool may = !block_open(&block, path, false, &ignored) && block.bytes &&
			 !blank_is_marked(&block);

	block_close(&block);
	return may;
}

struct crypt_device *volume_load_detached(const char *path, const char *device)
{
	struct crypt_device *volume = NULL;

	if (!may_be_a_volume(path))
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
	return pufkey_fail(error, "cannot map %s: %s; the kernel needs dm-crypt, AES and XTS",
			   crypt_get_device_name(volume), strerror(-ret));
}

int volume_check_name(const char *name, struct pufkey_error *error)
{
	static const char allowed[] =
		"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_-";

	if (!name[0] || name[strspn(name, allowed)] || strlen(name) > MAX_NAME_BYTES)
		return pufkey_fail(error,
				   "'%s' cannot name a volume; use up to %d letters, digits, '-' and '_'",
				   name, MAX_NAME_BYTES);
	return 0;
}

static bool name_is_taken(const char *name)
{
	const crypt_status_info status = crypt_status(NULL, name);

	return status == CRYPT_ACTIVE || status == CRYPT_BUSY;
}

int volume_is_mapped(struct crypt_device *volume, const char *name, struct pufkey_error *error)
{
	struct crypt_device *mapped = NULL;
	bool same;

	if (!name_is_taken(name))
		return 0;
	same = !crypt_init_by_name(&mapped, name) && crypt_get_uuid(mapped) &&
	       !strcmp(crypt_get_uuid(mapped), crypt_get_uuid(volume));
	crypt_free(mapped);
	if (!same)
		return pufkey_fail(error, "%s/%s is another device; close it first", crypt_get_dir(),
				   name);
	return 1;
}

/*
 * Without a context, libcryptsetup loads the header of the mapping's device. On a blank
 * one, that restores an old second header over the mark.
 */
int volume_unmap(const char *name, struct pufkey_error *error)
{
	struct crypt_device *empty = NULL;
	int ret;

	if (!name_is_taken(name))
		return 0;
	ret = crypt_init(&empty, NULL) ?: crypt_deactivate(empty, name);
	crypt_free(empty);
	if (ret)
		return pufkey_fail(error, "cannot close %s/%s: %s; unmount it first", crypt_get_dir(),
				   name, strerror(-ret));
	return 0;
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

bool volume_slot_is_ours(struct crypt_device *volume, int slot)
{
	struct crypt_pbkdf_type kdf;

	/* A slow slot is a person's, and would take seconds to try. */
	return volume_slot_is_active(volume, slot) && !crypt_keyslot_get_pbkdf(volume, slot, &kdf) &&
	       kdf.iterations == PBKDF2_ITERATIONS && token_slot_is_sound(volume, slot);
}

bool volume_slot_opens(struct crypt_device *volume, int slot, const u8 key[DISK_KEY_BYTES],
		       u8 volume_key[DISK_CIPHER_KEY_BYTES])
{
	const char *passphrase = (const char *)key;
	size_t bytes = DISK_CIPHER_KEY_BYTES;
	int ret;

	if (!volume_slot_is_ours(volume, slot))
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
