// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>

#include "commands.h"
#include "copies.h"
#include "derived.h"
#include "io/file.h"
#include "module.h"
#include "slots.h"
#include "volume.h"

struct addition {
	struct helper_set set;
	u8 key[DISK_KEY_BYTES];
	struct helper_set old;		/* room for those of a token */
};

/* A token with any other file than the key's would open nothing at the next boot. */
static int take_from_module(const struct helper_set *set, void *context, struct pufkey_error *error)
{
	struct addition *addition = context;

	if (module_give_any(set, error))
		return -1;
	if (!module_uses(set))
		return pufkey_fail(error,
				   "the module's keys are from another helper file; name that with --helper, or boot with this one");
	addition->set = *set;
	return module_disk_key(addition->key, error);
}

static int find_key(const struct request *request, struct addition *addition,
		    struct pufkey_error *error)
{
	const char *helper = request->given[OPT_HELPER] ?: FIRMWARE USUAL_HELPER;

	if (!request->given[OPT_DERIVED])
		return copies_find(helper, take_from_module, addition, error);
	return copies_choose(helper, &addition->set, error) ?:
	       derived_read(request->given[OPT_DERIVED], addition->key, error);
}

/* Reads @token into @addition->old. */
static bool holds_our_file(struct crypt_device *volume, int token, struct addition *addition)
{
	struct pufkey_error ignored;

	return !token_helpers(token_text(volume, token), &addition->old, &ignored) &&
	       helper_set_find(&addition->old, &addition->set.file[0]) >= 0;
}

/* The token of @slot, or else one that lost its slot and has our file, or CRYPT_ANY_TOKEN. */
static int token_to_replace(struct crypt_device *volume, int slot, struct addition *addition)
{
	int found = CRYPT_ANY_TOKEN;

	for (int token = 0; (token = token_find(volume, TOKEN_TYPE, token)) >= 0; token++) {
		if (slot >= 0 && !crypt_token_is_assigned(volume, token, slot))
			return token;
		if (!token_slots(volume, token) && holds_our_file(volume, token, addition))
			found = token;
	}
	return found;
}

/* @spared may have the only copy of our file, so it stays until the new token replaces it. */
static int remove_stale_tokens(struct crypt_device *volume, int spared, struct pufkey_error *error)
{
	for (int token = 0; (token = token_find(volume, TOKEN_TYPE, token)) >= 0; token++) {
		int ret;

		if (token == spared || token_slots(volume, token))
			continue;
		ret = crypt_token_json_set(volume, token, NULL);
		if (ret < 0)
			return pufkey_fail(error,
					   "cannot remove token %d of %s: %s; see \"cryptsetup luksDump\"",
					   token, crypt_get_device_name(volume), strerror(-ret));
		fprintf(stderr, "pufkey-disk: note: removed token %d, whose key slot was gone\n", token);
	}
	return 0;
}

static int unlock(struct crypt_device *volume, const char *key_file, char *volume_key,
		  size_t *key_bytes, struct pufkey_error *error)
{
	const char *device = crypt_get_device_name(volume);
	size_t bytes;
	u8 *old;
	int ret;

	if (!key_file) {
		old = pufkey_alloc(MAX_TYPED_BYTES, 1);
		ret = ask_passphrase("Present passphrase", device, (char *)old, MAX_TYPED_BYTES);
		bytes = ret < 0 ? 0 : (size_t)ret;
	} else if (pufkey_file_read(key_file, PUFKEY_MAX_FILE_BYTES, &old, &bytes, error)) {
		return -1;
	}
	ret = crypt_volume_key_get(volume, CRYPT_ANY_SLOT, volume_key, key_bytes, (const char *)old,
				   bytes);
	pufkey_free(old);
	if (ret == -EPERM)
		return pufkey_fail(error, "that passphrase does not open %s; nothing was changed",
				   device);
	if (ret < 0)
		return pufkey_fail(error, "cannot open %s: %s; see \"cryptsetup luksDump\"", device,
				   strerror(-ret));
	return 0;
}

/* Stale tokens may fill the header, so they go before the slot comes. Returns the slot. */
static int add_slot(struct crypt_device *volume, const char *key_file, int spared, const u8 *key,
		    struct pufkey_error *error)
{
	size_t bytes = (size_t)crypt_get_volume_key_size(volume);
	char *volume_key = pufkey_alloc(bytes + 1, 1);
	int ret = volume_prepare(volume, error) ?:
		  unlock(volume, key_file, volume_key, &bytes, error) ?:
		  remove_stale_tokens(volume, spared, error);

	if (!ret) {
		ret = crypt_keyslot_add_by_volume_key(volume, CRYPT_ANY_SLOT, volume_key, bytes,
						      (const char *)key, DISK_KEY_BYTES);
		if (ret < 0)
			pufkey_error_set(error,
					 "cannot add a key slot to %s: %s; see \"cryptsetup luksDump\"",
					 crypt_get_device_name(volume), strerror(-ret));
	}
	pufkey_free(volume_key);
	return ret;
}

/* The token keeps its other slots, and its renewals unless the first file changes. */
static int set_token(struct crypt_device *volume, int token, int slot, struct addition *addition,
		     struct pufkey_error *error)
{
	const bool keep = holds_our_file(volume, token, addition) && addition->old.count > 1;
	const u32 slots = (token < 0 ? 0 : token_slots(volume, token)) | 1U << slot;

	return token_write_helpers(volume, token, slots, keep ? &addition->old : &addition->set, NULL,
				   error);
}

/* If this is cut off between the slot and the token, running it again finishes it. */
static int add(struct crypt_device *volume, const struct request *request,
	       struct addition *addition, struct pufkey_error *error)
{
	int slot = volume_find_slot(volume, addition->key, NULL);
	int token = token_to_replace(volume, slot, addition);

	if (slot < 0)
		slot = add_slot(volume, request->given[OPT_KEY_FILE], token, addition->key, error);
	if (slot < 0 || remove_stale_tokens(volume, token, error))
		return -1;
	token = set_token(volume, token, slot, addition, error);
	if (token < 0)
		return -1;
	printf("Key slot %d of %s opens with the device's key, and token %d holds its helper file.\n",
	       slot, crypt_get_device_name(volume), token);
	return request->given[OPT_SPARE] ? slots_mend(volume, addition->key, error) : 0;
}

int cmd_add(const struct request *request, struct pufkey_error *error)
{
	struct crypt_device *volume = volume_load(request->operand[0]);
	struct addition *addition;
	int ret;

	if (!volume)
		return pufkey_fail(error,
				   "cannot read a LUKS2 header from %s; check the path and its permissions, or for LUKS1 see \"cryptsetup convert\"",
				   request->operand[0]);
	addition = pufkey_alloc(1, sizeof(*addition));
	ret = find_key(request, addition, error) ?: add(volume, request, addition, error);
	pufkey_free(addition);
	crypt_free(volume);
	return ret;
}
