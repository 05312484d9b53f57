// SPDX-License-Identifier: GPL-2.0
#include "keyring.h"

#include <errno.h>
#include <linux/keyctl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "module_files.h"
#include "pseudo_file.h"

/* More than any type, permissions and name of the module's. */
#define TEXT_BYTES 160

static const char *describe(char text[TEXT_BYTES], const char *name)
{
	snprintf(text, TEXT_BYTES, "pufkey:%s", name);
	return text;
}

static long search(long keyring, const char *type, const char *name)
{
	char text[TEXT_BYTES];

	return syscall(SYS_keyctl, KEYCTL_SEARCH, keyring, type, describe(text, name), 0L);
}

long pufkey_key_in_user_keyring(const char *type, const char *name)
{
	return search(KEY_SPEC_USER_KEYRING, type, name);
}

long pufkey_key_in_session(const char *type, const char *name)
{
	char text[TEXT_BYTES];

	return syscall(SYS_request_key, type, describe(text, name), NULL, 0L);
}

/* 0 if the module is absent, or too old to have one. */
static long module_keyring(void)
{
	char text[16];

	return strtol(pseudo_file_read(MODULE_SYSFS "/keyring", text, sizeof(text)), NULL, 10);
}

/* Only root can give a key to root, and nobody can change one with these permissions. */
static bool is_the_modules(long key, const char *type, const char *name)
{
	char wanted[TEXT_BYTES], found[TEXT_BYTES] = "";

	snprintf(wanted, sizeof(wanted), "%s;0;0;%s;pufkey:%s", type,
		 strcmp(type, "user") ? "00190000" : "001b0000", name);
	syscall(SYS_keyctl, KEYCTL_DESCRIBE, key, found, sizeof(found) - 1);
	return !strcmp(found, wanted);
}

long pufkey_key_find(const char *type, const char *name)
{
	const long keyring = module_keyring();
	long key = keyring > 0 ? search(keyring, type, name) : -1;

	if (key < 0)
		key = pufkey_key_in_user_keyring(type, name);
	if (key < 0 || is_the_modules(key, type, name))
		return key;
	errno = EKEYREJECTED;
	return -1;
}
