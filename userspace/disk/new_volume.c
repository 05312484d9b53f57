// SPDX-License-Identifier: GPL-2.0
#include "new_volume.h"

#include <errno.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <unistd.h>

#include "blank.h"
#include "module.h"
#include "slots.h"
#include "volume.h"

/* For each copy of the header: room for many tokens. LUKS2's default is a quarter of it. */
#define METADATA_BYTES	65536
#define DISK_SLOT	0
#define RECOVERY_SLOT	1

/* Minutes may pass between two steps, in which the disk may be taken out or written. */
static int still_blank(const struct block *device, struct pufkey_error *error)
{
	if (!blank_is_marked(device))
		return pufkey_fail(error,
				   "%s is no longer marked as blank, so its header is left as it is; boot again",
				   device->path);
	return 0;
}

static int format(struct new_volume *new, struct pufkey_error *error)
{
	struct crypt_params_luks2 params = {
		.pbkdf = &volume_fast_hash,
		.sector_size = new->plan.sector_bytes,
	};
	const char *device = new->device->path;
	struct crypt_device *volume;
	int ret;

	if (getentropy(new->keys.volume, sizeof(new->keys.volume)))
		return pufkey_fail(error, "there are no random numbers: %s", strerror(errno));
	if (header_make(&new->header, device, error))
		return -1;
	volume = new->header.volume;
	ret = crypt_set_data_offset(volume, SEAL_HEADER_BYTES / SEAL_SECTOR_BYTES) ?:
	      crypt_set_metadata_size(volume, METADATA_BYTES, 0) ?:
	      crypt_format(volume, CRYPT_LUKS2, DISK_CIPHER, DISK_MODE, NULL,
			   (const char *)new->keys.volume, sizeof(new->keys.volume), &params);
	if (ret)
		return pufkey_fail(error, "cannot make a header for %s: %s", device, strerror(-ret));
	snprintf(new->recovery.volume, sizeof(new->recovery.volume), "%s", crypt_get_uuid(volume));
	return 0;
}

static int add_slot(struct new_volume *new, int slot, const void *passphrase, size_t bytes,
		    struct pufkey_error *error)
{
	struct crypt_device *volume = new->header.volume;
	int ret = crypt_keyslot_add_by_volume_key(volume, slot, (const char *)new->keys.volume,
						  sizeof(new->keys.volume), passphrase, bytes);

	if (ret >= 0)
		ret = crypt_activate_by_passphrase(volume, NULL, slot, passphrase, bytes, 0);
	return ret < 0 ? pufkey_fail(error, "cannot add a key slot: %s", strerror(-ret)) : 0;
}

static int add_recovery_key(struct new_volume *new, struct pufkey_error *error)
{
	if (!new->plan.maker)
		return 0;
	module_read("id", new->recovery.device, sizeof(new->recovery.device));
	return receipt_make(&new->receipt, &new->recovery, new->plan.maker, error) ?:
	       add_slot(new, RECOVERY_SLOT, new->recovery.key, strlen(new->recovery.key), error);
}

static int add_keys(struct new_volume *new, struct helper_set *helpers, struct pufkey_error *error)
{
	struct crypt_device *volume = new->header.volume;

	if (volume_prepare(volume, error) ||
	    add_slot(new, DISK_SLOT, new->keys.disk, sizeof(new->keys.disk), error) ||
	    add_recovery_key(new, error) ||
	    token_write_helpers(volume, CRYPT_ANY_TOKEN, 1U << DISK_SLOT, helpers, NULL, error) < 0)
		return -1;
	return slots_mend(volume, new->keys.disk, error);
}

int new_volume_begin(struct new_volume *new, const struct block *device, struct helper_set *helpers,
		     const struct volume_plan *plan, struct pufkey_error *error)
{
	new->device = device;
	new->plan = *plan;
	return module_disk_key(new->keys.disk, error) ?:
	       format(new, error) ?:
	       add_keys(new, helpers, error) ?:
	       still_blank(device, error);
}

int new_volume_map(struct new_volume *new, struct pufkey_error *error)
{
	struct crypt_device *volume = new->header.volume;
	int ret;

	/* A run that was killed may have left one. */
	if (volume_unmap(NEW_VOLUME_MAPPING, error))
		return -1;
	/* Private, so that udev does not act on data that has yet to be verified. */
	ret = crypt_activate_by_volume_key(volume, NEW_VOLUME_MAPPING, (const char *)new->keys.volume,
					   sizeof(new->keys.volume),
					   new->plan.flags | CRYPT_ACTIVATE_PRIVATE);
	if (ret < 0)
		return volume_cannot_map(volume, ret, error);
	snprintf(new->mapping, sizeof(new->mapping), "%s/" NEW_VOLUME_MAPPING, crypt_get_dir());
	return 0;
}

static int unmap(struct new_volume *new, struct pufkey_error *error)
{
	if (!new->mapping[0])
		return 0;
	new->mapping[0] = '\0';
	return volume_unmap(NEW_VOLUME_MAPPING, error);
}

static int write_seal(struct new_volume *new, const u8 seal[SEAL_BYTES], struct pufkey_error *error)
{
	struct token_field fields[4] = { { "seal", seal, SEAL_BYTES } }, *next = fields + 1;

	if (new->plan.maker)
		*next++ = (struct token_field){ "receipt", new->receipt.data, new->receipt.bytes };
	if (new->plan.seed_digest)
		*next = (struct token_field){ "seed", new->plan.seed_digest, SHA256_DIGEST_LENGTH };
	return volume_set_token(new->header.volume, SEAL_TOKEN_TYPE, -1, fields, error) < 0 ? -1 : 0;
}

/* And checks it as every boot will. */
static int add_seal(struct new_volume *new, struct pufkey_error *error)
{
	struct crypt_device *volume = new->header.volume;
	const char *name = new->plan.name;
	u8 seal[SEAL_BYTES];

	if (name)
		return seal_make_named(volume, new->keys.disk, name, seal, error) ?:
		       write_seal(new, seal, error) ?:
		       seal_check_named(volume, new->keys.disk, name, error);
	return seal_make(&new->keys, seal, error) ?: write_seal(new, seal, error) ?:
	       seal_check_layout(volume, error) ?: seal_unlock(volume, &new->keys, error);
}

/* Before the header is written, so that no volume exists whose receipt was not handed out. */
static int hand_out(const struct new_volume *new, struct pufkey_error *error)
{
	if (!new->plan.maker)
		return 0;
	printf("pufkey: %s: keep this receipt, which holds the recovery key\n",
	       new->plan.name ?: "first boot");
	return receipt_print(&new->receipt, &new->recovery, error);
}

int new_volume_commit(struct new_volume *new, struct pufkey_error *error)
{
	const size_t first = HEADER_BLOCK_BYTES, rest = SEAL_HEADER_BYTES - first;
	u8 *header = pufkey_alloc(SEAL_HEADER_BYTES, 1);
	struct block block = {};
	const int ret = unmap(new, error) ?:
			block_open(&block, new->device->path, true, error) ?:
			add_seal(new, error) ?:
			block_read(&new->header.memory, 0, header, SEAL_HEADER_BYTES, error) ?:
			still_blank(new->device, error) ?:
			hand_out(new, error) ?:
			block_write(&block, first, header + first, rest, error) ?:
			block_sync(&block, error) ?:
			block_write(&block, 0, header, first, error) ?:
			block_sync(&block, error);

	block_close(&block);
	pufkey_free(header);
	return ret;
}

void new_volume_end(struct new_volume *new)
{
	struct pufkey_error ignored;

	unmap(new, &ignored);
	header_free(&new->header);
}
