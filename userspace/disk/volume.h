/* SPDX-License-Identifier: GPL-2.0 */
/* Opening and changing a LUKS2 header. */
#ifndef PUFKEY_DISK_VOLUME_H
#define PUFKEY_DISK_VOLUME_H

#include "token_write.h"

/* Returns NULL, and prints nothing, unless @path has a LUKS2 header and is not marked as blank. */
struct crypt_device *volume_load(const char *path);
/* The same, for the data on another @device. */
struct crypt_device *volume_load_detached(const char *path, const char *device);

/* Sets @error after libcryptsetup could not activate @volume, and returned @ret. */
int volume_cannot_map(struct crypt_device *volume, int ret, struct pufkey_error *error);

int volume_check_name(const char *name, struct pufkey_error *error);

/* Returns 1 if @volume is mapped as @name, 0 if nothing is, and fails if another device is. */
int volume_is_mapped(struct crypt_device *volume, const char *name, struct pufkey_error *error);

/* Succeeds if nothing is mapped as @name, too. */
int volume_unmap(const char *name, struct pufkey_error *error);

/* Our passphrases are random, and need no slow hash. */
extern const struct crypt_pbkdf_type volume_fast_hash;

/* Has the next key slots of @volume made with that hash, and with our cipher. */
int volume_prepare(struct crypt_device *volume, struct pufkey_error *error);

bool volume_slot_is_active(struct crypt_device *volume, int slot);

/* Whether it has our hash and cipher. The device's key is tried on no other. */
bool volume_slot_is_ours(struct crypt_device *volume, int slot);

/* Whether @slot is like ours, and @key opens it. @volume_key may be NULL. */
bool volume_slot_opens(struct crypt_device *volume, int slot, const u8 key[DISK_KEY_BYTES],
		       u8 volume_key[DISK_CIPHER_KEY_BYTES]);

/* The first such slot, or -1. */
int volume_find_slot(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES],
		     u8 volume_key[DISK_CIPHER_KEY_BYTES]);

/* As in cryptsetup. */
#define MAX_TYPED_BYTES 512

/* Reads a line from standard input, unseen. Returns its length, or -1 if none came. */
int ask_passphrase(const char *prompt, const char *device, char *line, size_t room);

#endif
