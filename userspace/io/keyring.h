/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the module's keys. Each call returns a serial number, or -1 with errno set. */
#ifndef PUFKEY_IO_KEYRING_H
#define PUFKEY_IO_KEYRING_H

/*
 * The module's key pufkey:@name, and never another. The error is EKEYREJECTED if there
 * is only a namesake that the module did not make.
 */
long pufkey_key_find(const char *type, const char *name);

/* Whatever has that name in the caller's user keyring. It may be anybody's. */
long pufkey_key_in_user_keyring(const char *type, const char *name);

/* The same through the caller's session keyring, as dm-crypt looks for it. */
long pufkey_key_in_session(const char *type, const char *name);

#endif
