/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the module's keys. Each returns a serial number, or -1 with errno set. */
#ifndef PUFKEY_KEYRING_H
#define PUFKEY_KEYRING_H

#include <linux/keyctl.h>
#include <pufkey/derive.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

#define KEY_DESCRIPTION_BYTES (sizeof("pufkey:") + PUFKEY_MAX_NAME_BYTES)

static inline const char *key_description(char text[KEY_DESCRIPTION_BYTES],
					  const char *name)
{
	snprintf(text, KEY_DESCRIPTION_BYTES, "pufkey:%.*s",
		 PUFKEY_MAX_NAME_BYTES, name);
	return text;
}

/* In the caller's user keyring, where the module puts root's keys. */
static inline long key_search(enum pufkey_key_type type, const char *name)
{
	char text[KEY_DESCRIPTION_BYTES];

	return syscall(SYS_keyctl, KEYCTL_SEARCH, KEY_SPEC_USER_KEYRING,
		       pufkey_key_type_name(type), key_description(text, name), 0);
}

/* Through the caller's session keyring, as dm-crypt looks for it. */
static inline long key_request(enum pufkey_key_type type, const char *name)
{
	char text[KEY_DESCRIPTION_BYTES];

	return syscall(SYS_request_key, pufkey_key_type_name(type),
		       key_description(text, name), NULL, 0);
}

#endif
