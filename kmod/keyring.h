/* SPDX-License-Identifier: GPL-2.0 */
/* Keys for consumers, in root's user keyring. */
#ifndef PUFKEY_KEYRING_H
#define PUFKEY_KEYRING_H

#include <linux/key.h>

#include "config.h"

struct device;

/* Makes the functions below usable while @dev is bound. */
int pufkey_keyring_open(struct device *dev, const struct pufkey_config *config);

/* Does this kernel have keys of that type? */
bool pufkey_keyring_has_type(const struct pufkey_key_spec *spec);

/* Adds pufkey:NAME, displacing any namesake. Returns a reference or an error. */
struct key *pufkey_keyring_add(const struct pufkey_key_spec *spec,
			       const u8 *secret);

/* The configured keys, until @dev is unbound or its probe fails. */
int pufkey_keyring_install(struct device *dev,
			   const struct pufkey_config *config,
			   struct pufkey_hash *hash,
			   const u8 root[PUFKEY_ROOT_BYTES]);

/* Ends a key's use, wherever it has been linked. */
void pufkey_keyring_revoke(struct key *key);

#endif
