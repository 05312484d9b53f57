// SPDX-License-Identifier: GPL-2.0
/*
 * The "pufkey" key type: keys on demand, and sealed secrets.
 *
 * Such a key holds only a blob. No consumer knows the type, so the secret goes
 * into a second key, pufkey:NAME, of a type that they do know. Userspace cannot
 * read it, unless it was imported for that. The second lives as long as the first.
 *
 * The work is spread over three methods. preparse() is not told the key's name
 * on every kernel. instantiate() is, but runs under the locks that adding the
 * second key takes. free_preparse() comes last in the same call, without them.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <keys/user-type.h>
#include <linux/capability.h>
#include <linux/key-type.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "key_type.h"
#include "keyring.h"
#include "root.h"
#include "compat.h"

struct payload {
	struct key *consumer;		/* under the key's semaphore */
	struct pufkey_key_request request;	/* constant once instantiated */
};

/* What one call hands from method to method. */
struct work {
	const char *problem;		/* with the request */
	struct payload *payload;	/* until @key has it */
	struct key *key;		/* once instantiated */
	struct pufkey_key_spec spec;
	u8 secret[PUFKEY_MAX_KEY_BYTES];
};

static const struct pufkey_config *config;	/* while the type is registered */

static int refuse(int error, const char *name, const char *problem)
{
	pr_info_ratelimited("key \"%.*s\": %s\n", PUFKEY_MAX_NAME_BYTES,
			    name, problem);
	return error;
}

static int make_secret(struct work *work, const char *name)
{
	struct pufkey_key_request *request = &work->payload->request;
	const char *problem;
	int ret;

	work->spec.type = request->type;
	work->spec.bytes = request->bytes;
	problem = work->problem ?: pufkey_key_spec_name(&work->spec, name, strlen(name));
	if (problem)
		return refuse(-EINVAL, name, problem);
	/* A volume must not find another key under the name of its own. */
	if (pufkey_config_has_key(config, &work->spec))
		return refuse(-EEXIST, name, "keys= has that name; choose another");

	ret = pufkey_keyring_has_type(&work->spec) ?
	      pufkey_root_serve(request, &work->spec, work->secret) : -ENOPKG;
	if (ret == -EBADMSG)
		return refuse(ret, name, "the blob was altered, or is another device's or another salt's; these cannot be told apart");
	if (ret == -ENOKEY)
		return refuse(ret, name, pufkey_root_absence() ?: "the root was away; try again");
	if (ret == -ENOPKG)
		return refuse(ret, name, "this kernel lacks gcm(aes), or that type of key");
	return ret;
}

static int pufkey_preparse(struct key_preparsed_payload *prep)
{
	struct pufkey_key_request *request;
	struct work *work;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!prep->data)
		return -EINVAL;
	work = kzalloc(sizeof(*work), GFP_KERNEL);
	if (!work)
		return -ENOMEM;
	prep->payload.data[0] = work;
	work->payload = kzalloc(sizeof(*work->payload), GFP_KERNEL);
	if (!work->payload)
		return -ENOMEM;

	request = &work->payload->request;
	work->problem = pufkey_key_request_parse(request, prep->data, prep->datalen);
	/* For the secret and the nonce. Unsealing must work in early boot. */
	if (work->problem || request->command == PUFKEY_COMMAND_LOAD)
		return 0;
	return wait_for_random_bytes();
}

static int pufkey_instantiate(struct key *key, struct key_preparsed_payload *prep)
{
	struct work *work = prep->payload.data[0];
	int ret;

	ret = make_secret(work, key->description) ?:
	      key_payload_reserve(key, PUFKEY_BLOB_BYTES(work->spec.bytes));
	if (ret)
		return ret;
	/* The blob is no secret, and its owner may be outside the keyring's session. */
	key->perm |= KEY_USR_READ | KEY_USR_SEARCH | KEY_USR_LINK | KEY_USR_SETATTR;
	key->payload.data[0] = work->payload;
	work->payload = NULL;
	work->key = key_get(key);
	return 0;
}

/* Only a lack of memory can stop this, too late for the call to fail. */
static void add_consumer(const struct work *work)
{
	struct payload *payload = work->key->payload.data[0];
	struct key *consumer;

	down_write(&work->key->sem);
	consumer = ERR_PTR(key_validate(work->key)) ?:
		   pufkey_keyring_add(&work->spec, work->secret);
	if (!IS_ERR(consumer))
		payload->consumer = consumer;
	up_write(&work->key->sem);
	if (IS_ERR(consumer)) {
		refuse(0, work->spec.name, "its secret could not be installed, so it is revoked; add it again");
		key_revoke(work->key);
	}
}

static void pufkey_free_preparse(struct key_preparsed_payload *prep)
{
	struct work *work = prep->payload.data[0];

	if (!work)
		return;
	if (work->key)
		add_consumer(work);
	key_put(work->key);
	kfree_sensitive(work->payload);
	kfree_sensitive(work);
}

/* Or request_key() would have a privileged upcall make the key for anyone. */
static int pufkey_vet_description(const char *description)
{
	return capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
}

static void pufkey_revoke(struct key *key)
{
	const struct payload *payload = key->payload.data[0];

	if (payload && payload->consumer)
		pufkey_keyring_revoke(payload->consumer);
}

static void pufkey_destroy(struct key *key)
{
	struct payload *payload = key->payload.data[0];

	pufkey_revoke(key);
	if (payload)
		key_put(payload->consumer);
	kfree(payload);
}

static long pufkey_read(const struct key *key, char *buffer, size_t bytes)
{
	const struct payload *payload = key->payload.data[0];
	const struct pufkey_key_request *request = &payload->request;

	if (buffer && bytes >= 2 * request->blob_bytes)
		bin2hex(buffer, request->blob, request->blob_bytes);
	return 2 * request->blob_bytes;
}

static struct key_type key_type_pufkey = {
	.name = "pufkey",
	.vet_description = pufkey_vet_description,
	.preparse = pufkey_preparse,
	.free_preparse = pufkey_free_preparse,
	.instantiate = pufkey_instantiate,
	.revoke = pufkey_revoke,
	.destroy = pufkey_destroy,
	.describe = user_describe,
	.read = pufkey_read,
};

int pufkey_key_type_register(const struct pufkey_config *loaded)
{
	int ret;

	config = loaded;
	ret = register_key_type(&key_type_pufkey);
	if (ret)
		config = NULL;
	return ret;
}

void pufkey_key_type_unregister(void)
{
	if (config)
		unregister_key_type(&key_type_pufkey);
	config = NULL;
}
