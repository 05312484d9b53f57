// SPDX-License-Identifier: GPL-2.0
#include "volume.h"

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
