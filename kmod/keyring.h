/* SPDX-License-Identifier: GPL-2.0 */
/* Keys for consumers, in the module's own keyring and linked in root's user keyring. */
#ifndef PUFKEY_KEYRING_H
#define PUFKEY_KEYRING_H

#include <linux/key.h>

#include "config.h"

int pufkey_keyring_init(void);
void pufkey_keyring_exit(void);
key_serial_t pufkey_keyring_serial(void);

/* Installs the configured keys, and makes the functions below usable. */
int pufkey_keyring_install(const struct pufkey_config *config, struct pufkey_hash *hash,
			   const u8 root[PUFKEY_ROOT_BYTES]);

/* Undoes as much of that as was done. */
void pufkey_keyring_uninstall(void);

/* Does this kernel have keys of that type? */
bool pufkey_keyring_has_type(const struct pufkey_key_spec *spec);

/* Adds pufkey:NAME, displacing any namesake. Returns a reference or an error. */
struct key *pufkey_keyring_add(const struct pufkey_key_spec *spec,
			       const u8 *secret);

/* Ends a key's use, wherever it has been linked. */
void pufkey_keyring_revoke(struct key *key);

#endif
