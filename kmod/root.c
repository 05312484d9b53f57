// SPDX-License-Identifier: GPL-2.0
#include <linux/mutex.h>
#include <linux/random.h>

#include "root.h"
#include "seal.h"
#include "stack.h"

/* Guards the next three. Nothing derived from the root outlives a hold of it. */
static DEFINE_MUTEX(root_mutex);
static u8 held_root[PUFKEY_ROOT_BYTES];
static u8 trusted_key[PUFKEY_SEAL_KEY_BYTES];
static const char *absence = "the module has no keys";	/* NULL while it is held */

static void erase(const char *why)
{
	WRITE_ONCE(absence, why);
	memzero_explicit(held_root, sizeof(held_root));
	memzero_explicit(trusted_key, sizeof(trusted_key));
}

void pufkey_root_forget(const char *why)
{
	mutex_lock(&root_mutex);
	erase(why);
	mutex_unlock(&root_mutex);
}

/* The other CPUs have been stopped, and one of them may hold the mutex. */
void pufkey_root_panic(void)
{
	erase("");
}

int pufkey_root_hold(const struct pufkey_config *config, struct pufkey_hash *hash,
		     const u8 root[PUFKEY_ROOT_BYTES])
{
	int ret = 0;

	mutex_lock(&root_mutex);
	if (IS_ENABLED(CONFIG_TRUSTED_KEYS_PUFKEY) &&
	    pufkey_derive_trusted_key(hash, root, trusted_key, sizeof(trusted_key)))
		ret = -EIO;
	if (!ret && config->hold_root)
		memcpy(held_root, root, sizeof(held_root));
	if (!ret)
		WRITE_ONCE(absence, NULL);
	mutex_unlock(&root_mutex);
	return ret;
}

const char *pufkey_root_absence(void)
{
	return READ_ONCE(absence);
}

static int make_secret(const struct pufkey_key_request *request,
		       const struct pufkey_key_spec *spec,
		       struct pufkey_hash *hash, u8 *secret)
{
	if (request->command == PUFKEY_COMMAND_DERIVE)
		return pufkey_derive_key(hash, held_root, spec, secret) ? -EIO : 0;
	if (request->command == PUFKEY_COMMAND_IMPORT)
		memcpy(secret, request->blob, spec->bytes);
	else
		get_random_bytes(secret, spec->bytes);
	return 0;
}

static noinline int serve(struct pufkey_key_request *request,
			  const struct pufkey_key_spec *spec, u8 *secret)
{
	struct pufkey_hash *hash = pufkey_hash_new();
	u8 key[PUFKEY_SEAL_KEY_BYTES];
	int ret;

	if (!hash)
		return -ENOMEM;
	if (pufkey_derive_seal_key(hash, held_root, key, sizeof(key)))
		ret = -EIO;
	else if (request->command == PUFKEY_COMMAND_LOAD)
		ret = pufkey_unseal(request, key, secret);
	else
		ret = make_secret(request, spec, hash, secret) ?:
		      pufkey_seal(request, key, secret);
	memzero_explicit(key, sizeof(key));
	pufkey_hash_free(hash);
	return ret;
}

static int finish(int ret)
{
	pufkey_stack_wipe();
	mutex_unlock(&root_mutex);
	return ret;
}

int pufkey_root_serve(struct pufkey_key_request *request,
		      const struct pufkey_key_spec *spec, u8 *secret)
{
	mutex_lock(&root_mutex);
	return finish(absence ? -ENOKEY : serve(request, spec, secret));
}

int pufkey_root_seal_trusted(const u8 *secret, size_t bytes, u8 *blob)
{
	mutex_lock(&root_mutex);
	return finish(absence ? -ENOKEY :
		      pufkey_seal_blob(trusted_key, PUFKEY_BLOB_TRUSTED, secret, bytes, blob));
}

int pufkey_root_unseal_trusted(const u8 *blob, size_t bytes, u8 *secret)
{
	mutex_lock(&root_mutex);
	return finish(absence ? -ENOKEY : pufkey_unseal_blob(trusted_key, blob, bytes, secret));
}
