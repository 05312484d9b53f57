// SPDX-License-Identifier: GPL-2.0
#include <linux/mutex.h>
#include <linux/random.h>

#include "root.h"
#include "seal.h"
#include "stack.h"

/* Guards the next two. Nothing derived from the root outlives a hold of it. */
static DEFINE_MUTEX(root_mutex);
static u8 held_root[PUFKEY_ROOT_BYTES];
static const char *absence = "";	/* NULL while it is held */

static void erase(const char *why)
{
	WRITE_ONCE(absence, why);
	memzero_explicit(held_root, sizeof(held_root));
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

void pufkey_root_hold(const u8 root[PUFKEY_ROOT_BYTES])
{
	mutex_lock(&root_mutex);
	memcpy(held_root, root, sizeof(held_root));
	WRITE_ONCE(absence, NULL);
	mutex_unlock(&root_mutex);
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

int pufkey_root_serve(struct pufkey_key_request *request,
		      const struct pufkey_key_spec *spec, u8 *secret)
{
	int ret;

	mutex_lock(&root_mutex);
	ret = absence ? -ENOKEY : serve(request, spec, secret);
	pufkey_stack_wipe();
	mutex_unlock(&root_mutex);
	return ret;
}
