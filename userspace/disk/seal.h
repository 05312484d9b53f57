/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling this device's volume from one that somebody has put in its place.
 *
 * Nothing in a LUKS2 header is authenticated. So the layout must be exactly the
 * one that we write, and a token must hold the seal, an HMAC under the disk key.
 *
 *   { "type": "pufkey-first-boot", "keyslots": [], "version": 1,
 *     "seal": "BASE64", "receipt": "BASE64", "seed": "BASE64" }
 *
 * A root's seal covers its volume key, and is made only after it was filled from
 * the right seed. Any other volume's seal covers its name, so that it cannot pass
 * for the root or for another. It covers the header's digest of the volume key,
 * against which libcryptsetup checks the key, and so costs no PBKDF of its own.
 */
#ifndef PUFKEY_DISK_SEAL_H
#define PUFKEY_DISK_SEAL_H

#include "token.h"

#define SEAL_TOKEN_TYPE		"pufkey-first-boot"
#define SEAL_BYTES		32
/* The data starts here. */
#define SEAL_HEADER_BYTES	4194304
#define SEAL_SECTOR_BYTES	512

struct volume_keys {
	u8 disk[DISK_KEY_BYTES];
	u8 volume[DISK_CIPHER_KEY_BYTES];
};

int seal_make(const struct volume_keys *keys, u8 seal[SEAL_BYTES], struct pufkey_error *error);

int seal_check_layout(struct crypt_device *volume, struct pufkey_error *error);

/* Fills in @keys->volume, given @keys->disk, if the seal vouches for it. */
int seal_unlock(struct crypt_device *volume, struct volume_keys *keys, struct pufkey_error *error);

/* These two check the layout as well. */
int seal_make_named(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES], const char *name,
		    u8 seal[SEAL_BYTES], struct pufkey_error *error);
int seal_check_named(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES], const char *name,
		     struct pufkey_error *error);

/* Decodes a field of the seal's token. Returns its length. */
int seal_field(struct crypt_device *volume, const char *field, u8 *data, size_t room,
	       struct pufkey_error *error);

#endif
