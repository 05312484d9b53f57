/* SPDX-License-Identifier: GPL-2.0 */
/* Which key to derive: its type, its name and its length. */
#ifndef PUFKEY_KEY_SPEC_H
#define PUFKEY_KEY_SPEC_H

#include <pufkey/env.h>

#define PUFKEY_MAX_NAME_BYTES		64
#define PUFKEY_MIN_KEY_BYTES		16
#define PUFKEY_MAX_KEY_BYTES		512
/* FSCRYPT_MAX_KEY_SIZE */
#define PUFKEY_MAX_FSCRYPT_KEY_BYTES	64

enum pufkey_key_type {
	PUFKEY_KEY_LOGON,
	PUFKEY_KEY_USER,
	PUFKEY_KEY_FSCRYPT,
};

struct pufkey_key_spec {
	enum pufkey_key_type type;
	char name[PUFKEY_MAX_NAME_BYTES + 1];
	size_t bytes;
};

/* The kernel's name for the type, such as "fscrypt-provisioning". */
const char *pufkey_key_type_name(enum pufkey_key_type type);

/*
 * Parses TYPE:NAME:BYTES from @length characters of @text. Returns NULL, or
 * what is wrong with it.
 */
const char *pufkey_key_spec_parse(struct pufkey_key_spec *spec,
				  const char *text, size_t length);

/* The same for the NAME alone. */
const char *pufkey_key_spec_name(struct pufkey_key_spec *spec, const char *text,
				 size_t length);

#endif
