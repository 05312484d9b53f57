// SPDX-License-Identifier: GPL-2.0
#include <keys/user-type.h>
#include <linux/cred.h>
#include <linux/key-type.h>
#include <linux/keyctl.h>
#include <linux/sched/task.h>
#include <linux/slab.h>
#include <uapi/linux/fscrypt.h>

#include "keyring.h"

/*
 * Rights go to the owner and none to possessors. Root then reaches a key from
 * a private session keyring too, while a daemon that dropped root but kept its
 * session keyring cannot so much as find it. Such a daemon can still write to
 * root's user keyring, and put its own key in the place of one of these. Only the
 * module can write to the module's keyring.
 */
#define PERMISSIONS (KEY_USR_VIEW | KEY_USR_SEARCH | KEY_USR_LINK)

#define DESCRIPTION_BYTES (sizeof("pufkey:") + PUFKEY_MAX_NAME_BYTES)

/* Root in the initial namespaces, whichever task runs the probe. */
static const struct cred *admin_cred;
static struct key *own_keyring, *admin_keyring;
static struct key_type *fscrypt_type;

/*
 * By serial number, not by reference: a key that root invalidates after use is
 * then freed and wiped at once.
 */
static struct {
	const struct pufkey_key_spec *specs;
	unsigned int count;
	key_serial_t *serial;
} installed;

static void describe(char description[DESCRIPTION_BYTES],
		     const struct pufkey_key_spec *spec)
{
	snprintf(description, DESCRIPTION_BYTES, "pufkey:%s", spec->name);
}

static struct key_type *type_of(const struct pufkey_key_spec *spec)
{
	if (spec->type == PUFKEY_KEY_FSCRYPT)
		return fscrypt_type;
	return spec->type == PUFKEY_KEY_USER ? &key_type_user : &key_type_logon;
}

bool pufkey_keyring_has_type(const struct pufkey_key_spec *spec)
{
	return type_of(spec);
}

/* @secret may be NULL, for zeros. */
static struct fscrypt_provisioning_key_payload *wrap(const u8 *secret,
						     size_t bytes)
{
	struct fscrypt_provisioning_key_payload *payload;

	payload = kzalloc(struct_size(payload, raw, bytes), GFP_KERNEL);
	if (!payload)
		return NULL;
	payload->type = FSCRYPT_KEY_SPEC_TYPE_IDENTIFIER;
	if (secret)
		memcpy(payload->raw, secret, bytes);
	return payload;
}

/*
 * There is no plain way to fscrypt's key type: neither it nor key_type_lookup()
 * is exported. key_create_or_update() takes a type's name, but also takes the
 * lock that the "pufkey" type's methods run under. So it makes one throw-away
 * key here, which reveals the type. That is built in, so the pointer stays good.
 */
static int find_fscrypt_type(void)
{
	struct fscrypt_provisioning_key_payload *payload;
	struct key *ring;
	key_ref_t key;

	ring = keyring_alloc(".pufkey_trial", GLOBAL_ROOT_UID, GLOBAL_ROOT_GID,
			     admin_cred, KEY_POS_WRITE, KEY_ALLOC_NOT_IN_QUOTA,
			     NULL, NULL);
	if (IS_ERR(ring))
		return PTR_ERR(ring);
	payload = wrap(NULL, PUFKEY_MIN_KEY_BYTES);
	key = !payload ? ERR_PTR(-ENOMEM) :
	      key_create_or_update(make_key_ref(ring, true),
				   pufkey_key_type_name(PUFKEY_KEY_FSCRYPT),
				   "pufkey", payload,
				   sizeof(*payload) + PUFKEY_MIN_KEY_BYTES, 0,
				   KEY_ALLOC_NOT_IN_QUOTA);
	kfree(payload);
	key_put(ring);
	if (IS_ERR(key))
		return PTR_ERR(key);
	fscrypt_type = key_ref_to_ptr(key)->type;
	key_ref_put(key);
	return 0;
}

static bool may_need_fscrypt(const struct pufkey_config *config)
{
	unsigned int i;

	for (i = 0; i < config->key_count; i++)
		if (config->keys[i].type == PUFKEY_KEY_FSCRYPT)
			return true;
	return config->hold_root;
}

/* Takes a reference, like lookup_user_key(). */
static struct key *look_up_as_admin(key_serial_t id, enum key_need_perm need)
{
	const struct cred *saved = override_creds(admin_cred);
	key_ref_t key = lookup_user_key(id, 0, need);

	revert_creds(saved);
	return IS_ERR(key) ? ERR_CAST(key) : key_ref_to_ptr(key);
}

int pufkey_keyring_init(void)
{
	int ret;

	admin_cred = prepare_kernel_cred(&init_task);
	if (!admin_cred)
		return -ENOMEM;
	/* Only the kernel can give a keyring a name with a dot in front. */
	own_keyring = keyring_alloc(".pufkey_keys", GLOBAL_ROOT_UID, GLOBAL_ROOT_GID, admin_cred,
				    PERMISSIONS | KEY_USR_READ, KEY_ALLOC_NOT_IN_QUOTA, NULL, NULL);
	ret = PTR_ERR_OR_ZERO(own_keyring);
	if (ret)
		put_cred(admin_cred);
	return ret;
}

void pufkey_keyring_exit(void)
{
	pufkey_keyring_revoke(own_keyring);
	key_put(own_keyring);
	put_cred(admin_cred);
}

key_serial_t pufkey_keyring_serial(void)
{
	return key_serial(own_keyring);
}

static int prepare(const struct pufkey_config *config)
{
	struct key *ring = look_up_as_admin(KEY_SPEC_USER_KEYRING, KEY_NEED_WRITE);

	if (IS_ERR(ring))
		return PTR_ERR(ring);
	admin_keyring = ring;
	if (IS_ENABLED(CONFIG_FS_ENCRYPTION) && may_need_fscrypt(config))
		return find_fscrypt_type();
	return 0;
}

static int instantiate(struct key *key, const u8 *secret, size_t bytes)
{
	struct fscrypt_provisioning_key_payload *payload;
	int ret;

	if (key->type != fscrypt_type)
		return key_instantiate_and_link(key, secret, bytes, own_keyring, NULL);
	payload = wrap(secret, bytes);
	if (!payload)
		return -ENOMEM;
	ret = key_instantiate_and_link(key, payload, sizeof(*payload) + bytes, own_keyring, NULL);
	kfree_sensitive(payload);
	return ret;
}

/* Always a new key: updating a namesake would adopt its owner and rights. */
struct key *pufkey_keyring_add(const struct pufkey_key_spec *spec,
			       const u8 *secret)
{
	const key_perm_t read = spec->type == PUFKEY_KEY_USER ? KEY_USR_READ : 0;
	char description[DESCRIPTION_BYTES];
	struct key *key;
	int ret;

	if (!type_of(spec))
		return ERR_PTR(-ENOPKG);
	describe(description, spec);
	key = key_alloc(type_of(spec), description, GLOBAL_ROOT_UID,
			GLOBAL_ROOT_GID, admin_cred, PERMISSIONS | read,
			KEY_ALLOC_NOT_IN_QUOTA, NULL);
	if (IS_ERR(key))
		return key;
	ret = instantiate(key, secret, spec->bytes) ?: key_link(admin_keyring, key);
	if (ret) {
		pufkey_keyring_revoke(key);
		key_put(key);
		return ERR_PTR(ret);
	}
	return key;
}

void pufkey_keyring_revoke(struct key *key)
{
	/* The first frees the payload, the second has the links collected. */
	key_revoke(key);
	key_invalidate(key);
}

static void uninstall_last(void)
{
	const unsigned int i = --installed.count;
	struct key *key = look_up_as_admin(installed.serial[i], KEY_NEED_UNLINK);
	char description[DESCRIPTION_BYTES];

	if (IS_ERR(key))
		return;
	/* The number of a key that is gone may have been reused. */
	describe(description, &installed.specs[i]);
	if (!strcmp(key->description, description)) {
		key_unlink(admin_keyring, key);
		key_unlink(own_keyring, key);
		pufkey_keyring_revoke(key);
	}
	key_put(key);
}

void pufkey_keyring_uninstall(void)
{
	while (installed.count)
		uninstall_last();
	kfree(installed.serial);
	key_put(admin_keyring);
	installed.serial = NULL;
	admin_keyring = NULL;
}

static int install_next(struct pufkey_hash *hash, const u8 root[PUFKEY_ROOT_BYTES])
{
	const struct pufkey_key_spec *spec = &installed.specs[installed.count];
	u8 *secret = kmalloc(spec->bytes, GFP_KERNEL);
	struct key *key = ERR_PTR(-EIO);

	if (!secret)
		return -ENOMEM;
	if (!pufkey_derive_key(hash, root, spec, secret))
		key = pufkey_keyring_add(spec, secret);
	kfree_sensitive(secret);
	if (IS_ERR(key))
		return PTR_ERR(key);
	installed.serial[installed.count++] = key_serial(key);
	key_put(key);
	return 0;
}

int pufkey_keyring_install(const struct pufkey_config *config, struct pufkey_hash *hash,
			   const u8 root[PUFKEY_ROOT_BYTES])
{
	int ret;

	installed.specs = config->keys;
	installed.serial = kcalloc(config->key_count, sizeof(*installed.serial), GFP_KERNEL);
	if (!installed.serial)
		return -ENOMEM;
	ret = prepare(config);
	while (!ret && installed.count < config->key_count)
		ret = install_next(hash, root);
	return ret;
}
