/* SPDX-License-Identifier: GPL-2.0 */
/* What is kept after an attempt: the root for hold_root, and the trusted keys' seal key. */
#ifndef PUFKEY_ROOT_H
#define PUFKEY_ROOT_H

#include "config.h"
#include "key_request.h"

static inline bool pufkey_root_is_needed(const struct pufkey_config *config)
{
	return config->hold_root || IS_ENABLED(CONFIG_TRUSTED_KEYS_PUFKEY);
}

/* Keeps as much of @root as is needed, until it is forgotten. */
int pufkey_root_hold(const struct pufkey_config *config, struct pufkey_hash *hash,
		     const u8 root[PUFKEY_ROOT_BYTES]);
void pufkey_root_forget(const char *why);
void pufkey_root_panic(void);

/* NULL while that is held, or else why it is not. */
const char *pufkey_root_absence(void);

/*
 * Makes, takes or unseals the spec->bytes of @secret that @request asks for,
 * and leaves their blob in @request. Unless that only loads a blob, the random
 * number generator must be ready.
 */
int pufkey_root_serve(struct pufkey_key_request *request,
		      const struct pufkey_key_spec *spec, u8 *secret);

/* As pufkey_seal_blob() and pufkey_unseal_blob(), for a trusted key. Or -ENOKEY. */
int pufkey_root_seal_trusted(const u8 *secret, size_t bytes, u8 *blob);
int pufkey_root_unseal_trusted(const u8 *blob, size_t bytes, u8 *secret);

#endif
