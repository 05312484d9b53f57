// SPDX-License-Identifier: GPL-2.0
#include "slots.h"

#include <errno.h>
#include <stdio.h>

#include "volume.h"

#define MAX_SLOTS		32
#define MAX_VOLUME_KEY_BYTES	512

struct slots {
	int number[MAX_SLOTS];
	size_t count;
};

static int add_spare(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES],
		     struct slots *slots, struct pufkey_error *error)
{
	char volume_key[MAX_VOLUME_KEY_BYTES];
	size_t bytes = sizeof(volume_key);
	int slot;

	if (volume_prepare(volume, error))
		return -1;
	slot = crypt_volume_key_get(volume, slots->number[0], volume_key, &bytes,
				    (const char *)key, DISK_KEY_BYTES);
	if (slot >= 0)
		slot = crypt_keyslot_add_by_volume_key(volume, CRYPT_ANY_SLOT, volume_key, bytes,
						       (const char *)key, DISK_KEY_BYTES);
	memzero_explicit(volume_key, sizeof(volume_key));
	/* Otherwise storage that keeps nothing would gain a dead slot at each boot. */
	if (slot >= 0 && !volume_slot_opens(volume, slot, key, NULL)) {
		crypt_keyslot_destroy(volume, slot);
		slot = -EIO;
	}
	if (slot < 0)
		return pufkey_fail(error,
				   "cannot add a spare key slot to %s: %s; see \"cryptsetup luksDump\"",
				   crypt_get_device_name(volume), strerror(-slot));
	slots->number[slots->count++] = slot;
	printf("Key slot %d of %s is a spare for the device's key.\n", slot,
	       crypt_get_device_name(volume));
	return 0;
}

static int complete_token(struct crypt_device *volume, int token, const struct slots *slots,
			  struct pufkey_error *error)
{
	bool ours = false;

	for (size_t i = 0; i < slots->count; i++)
		ours |= !crypt_token_is_assigned(volume, token, slots->number[i]);
	for (size_t i = 0; ours && i < slots->count; i++)
		if (crypt_token_is_assigned(volume, token, slots->number[i]) &&
		    crypt_token_assign_keyslot(volume, token, slots->number[i]) < 0)
			return pufkey_fail(error,
					   "cannot add key slot %d to token %d; if the header is full, remove a token",
					   slots->number[i], token);
	return 0;
}

int slots_mend(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES],
	       struct pufkey_error *error)
{
	struct slots slots = {};

	for (int slot = 0; slot < MAX_SLOTS; slot++)
		if (volume_slot_opens(volume, slot, key, NULL))
			slots.number[slots.count++] = slot;
	if (!slots.count)
		return pufkey_fail(error,
				   "the device's key opens no slot of %s; run \"pufkey-disk add\"",
				   crypt_get_device_name(volume));
	if (slots.count == 1 && add_spare(volume, key, &slots, error))
		return -1;
	for (int token = 0; (token = token_find(volume, TOKEN_TYPE, token)) >= 0; token++)
		if (complete_token(volume, token, &slots, error))
			return -1;
	return 0;
}
