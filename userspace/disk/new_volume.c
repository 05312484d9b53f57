// SPDX-License-Identifier: GPL-2.0
#include "new_volume.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "module.h"
#include "slots.h"
#include "volume.h"

/* For each copy of the header: room for many tokens. LUKS2's default is a quarter of it. */
#define METADATA_BYTES	65536
#define DISK_SLOT	0
#define RECOVERY_SLOT	1

static const char blank_mark[SEAL_SECTOR_BYTES] = "pufkey blank volume 1\n";

bool new_volume_is_due(const struct block *device)
{
	char start[sizeof(blank_mark)];
	struct pufkey_error unread;

	block_forget(device);
	return !block_read(device, 0, start, sizeof(start), &unread) &&
	       !memcmp(start, blank_mark, sizeof(start));
}

/* Minutes may pass between two steps, in which the disk may be taken out or written. */
static int still_blank(const struct block *device, struct pufkey_error *error)
{
	if (!new_volume_is_due(device))
		return pufkey_fail(error,
				   "%s is no longer marked as blank, so its header is left as it is; boot again",
				   device->path);
	return 0;
}

static int format(struct new_volume *new, struct pufkey_error *error)
{
	struct crypt_params_luks2 params = {
		.pbkdf = &volume_fast_hash,
		.sector_size = SEAL_SECTOR_BYTES,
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

static int add_keys(struct new_volume *new, const struct helper_file *helper,
		    struct pufkey_error *error)
{
	struct crypt_device *volume = new->header.volume;

	if (volume_prepare(volume, error) ||
	    add_slot(new, DISK_SLOT, new->keys.disk, sizeof(new->keys.disk), error) ||
	    add_slot(new, RECOVERY_SLOT, new->recovery.key, strlen(new->recovery.key), error) ||
	    volume_set_helper(volume, DISK_SLOT, helper, error) < 0)
		return -1;
	return slots_mend(volume, new->keys.disk, error);
}

int new_volume_begin(struct new_volume *new, const struct block *device,
		     const struct helper_file *helper, EVP_PKEY *maker, struct pufkey_error *error)
{
	new->device = device;
	module_read("id", new->recovery.device, sizeof(new->recovery.device));
	return module_disk_key(new->keys.disk, error) ?:
	       format(new, error) ?:
	       receipt_make(&new->receipt, &new->recovery, maker, error) ?:
	       add_keys(new, helper, error) ?:
	       still_blank(device, error);
}

static int add_seal(struct new_volume *new, struct pufkey_error *error)
{
	struct crypt_device *volume = new->header.volume;
	u8 seal[SEAL_BYTES];
	const struct token_field fields[] = {
		{ "seal", seal, sizeof(seal) },
		{ "receipt", new->receipt.data, new->receipt.bytes },
		{}
	};

	if (seal_make(&new->keys, seal, error) ||
	    volume_set_token(volume, SEAL_TOKEN_TYPE, -1, fields, error) < 0)
		return -1;
	/* As every boot will. */
	return seal_check_layout(volume, error) ?: seal_unlock(volume, &new->keys, error);
}

/* Before the header is written, so that no volume exists whose receipt was not handed out. */
static int hand_out(const struct new_volume *new, struct pufkey_error *error)
{
	puts("pufkey: first boot: keep this receipt, which holds the recovery key");
	return receipt_print(&new->receipt, &new->recovery, error);
}

int new_volume_commit(struct new_volume *new, struct pufkey_error *error)
{
	const size_t first = HEADER_BLOCK_BYTES, rest = SEAL_HEADER_BYTES - first;
	u8 *header = pufkey_alloc(SEAL_HEADER_BYTES, 1);
	struct block block;
	const int ret = block_open(&block, new->device->path, true, error) ?:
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
	header_free(&new->header);
}
