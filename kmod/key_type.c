// SPDX-License-Identifier: GPL-2.0
/*
 * The "pufkey" key type: keys on demand, and sealed secrets.
 *
 * Such a key holds only a blob. No consumer knows the type, so the secret goes
 * into a second key, pufkey:NAME, of a type that they do know and userspace
 * cannot read. The second lives as long as the first.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <keys/user-type.h>
#include <linux/capability.h>
#include <linux/device.h>
#include <linux/key-type.h>
#include <linux/slab.h>

#include "keyring.h"
#include "root.h"

/* Constant once the key is instantiated. */
struct payload {
	struct key *consumer;
	struct pufkey_request request;
};

static const struct pufkey_config *config;

static void free_payload(struct payload *payload)
{
	if (payload && payload->consumer) {
		pufkey_keyring_revoke(payload->consumer);
		key_put(payload->consumer);
	}
	kfree(payload);
}

static int refuse(int error, const char *name, const char *problem)
{
	pr_info_ratelimited("key \"%.*s\": %s\n", PUFKEY_MAX_NAME_BYTES,
			    name, problem);
	return error;
}

/* Through the parser of keys=, so that both accept the same names. */
static const char *make_spec(struct pufkey_key_spec *spec, const char *name,
			     const struct pufkey_request *request)
{
	char text[2 * PUFKEY_MAX_NAME_BYTES];
	const int length = scnprintf(text, sizeof(text), "%s:%.*s:%zu",
				     pufkey_key_type_name(request->type),
				     PUFKEY_MAX_NAME_BYTES + 1, name,
				     request->bytes);

	return pufkey_key_spec_parse(spec, text, length);
}

static int add_consumer(struct payload *payload,
			const struct pufkey_key_spec *spec)
{
	u8 *secret = kmalloc(spec->bytes, GFP_KERNEL);
	struct key *key;
	int ret;

	if (!secret)
		return -ENOMEM;
	ret = pufkey_root_serve(&payload->request, spec, secret);
	key = ret ? ERR_PTR(ret) : pufkey_keyring_add(spec, secret);
	kfree_sensitive(secret);
	if (!IS_ERR(key)) {
		payload->consumer = key;
		return 0;
	}

	ret = PTR_ERR(key);
	if (ret == -EBADMSG)
		return refuse(ret, spec->name, "the blob was altered or is another device's; the two cannot be told apart");
	if (ret == -ENOKEY)
		return refuse(ret, spec->name, "the root is locked away until the next boot");
	if (ret == -ENOPKG)
		return refuse(ret, spec->name, "this kernel lacks gcm(aes), or that type of key");
	return ret;
}

/*
 * The work is done here because instantiate() runs under the lock that making
 * a second key would take. If the caller fails later, free_preparse() undoes it.
 */
static int pufkey_preparse(struct key_preparsed_payload *prep)
{
	const char *name = prep->orig_description;
	struct pufkey_key_spec spec;
	struct payload *payload;
	const char *problem;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!name || !prep->data)
		return -EINVAL;
	payload = kzalloc(sizeof(*payload), GFP_KERNEL);
	if (!payload)
		return -ENOMEM;
	prep->payload.data[0] = payload;

	problem = pufkey_request_parse(&payload->request, prep->data,
				       prep->datalen) ?:
		  make_spec(&spec, name, &payload->request);
	if (problem)
		return refuse(-EINVAL, name, problem);
	/* A volume must not find another key under the name of its own. */
	if (pufkey_config_has_key(config, &spec))
		return refuse(-EEXIST, name, "keys= has that name; choose another");
	prep->quotalen = PUFKEY_BLOB_BYTES(spec.bytes);
	return add_consumer(payload, &spec);
}

static void pufkey_free_preparse(struct key_preparsed_payload *prep)
{
	free_payload(prep->payload.data[0]);
}

/* Or request_key() would have a privileged upcall make the key for anyone. */
static int pufkey_vet_description(const char *description)
{
	return capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
}

/* The blob is no secret, and its owner may be outside the keyring's session. */
static int pufkey_instantiate(struct key *key, struct key_preparsed_payload *prep)
{
	key->perm |= KEY_USR_READ | KEY_USR_SEARCH | KEY_USR_LINK | KEY_USR_SETATTR;
	return generic_key_instantiate(key, prep);
}

static void pufkey_revoke(struct key *key)
{
	const struct payload *payload = key->payload.data[0];

	if (payload && key_is_positive(key))
		pufkey_keyring_revoke(payload->consumer);
}

static void pufkey_destroy(struct key *key)
{
	free_payload(key->payload.data[0]);
}

static long pufkey_read(const struct key *key, char *buffer, size_t bytes)
{
	const struct payload *payload = key->payload.data[0];
	const struct pufkey_request *request = &payload->request;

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

/* This waits for calls in progress, and destroys every key of the type. */
static void unregister(void *unused)
{
	unregister_key_type(&key_type_pufkey);
}

int pufkey_key_type_register(struct device *dev,
			     const struct pufkey_config *loaded)
{
	config = loaded;
	return register_key_type(&key_type_pufkey) ?:
	       devm_add_action_or_reset(dev, unregister, NULL);
}
