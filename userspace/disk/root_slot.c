// SPDX-License-Identifier: GPL-2.0
#include "root_slot.h"

#include <stdio.h>

#include "blank.h"
#include "header.h"
#include "seal.h"

/* Any root is better than a blank slot, where first boot would give a new identity. */
enum fit { FIT_NONE, FIT_BLANK, FIT_ROOT, FIT_SEED };

/* The seal is checked afterwards. Changing the digest only chooses the other sealed root. */
static enum fit judge(const struct block *slot, const struct seed *seed)
{
	u8 digest[sizeof(seed->digest)] = {};
	struct pufkey_error ignored;
	struct header header = {};
	enum fit fit = FIT_NONE;

	if (blank_is_marked(slot))
		return FIT_BLANK;
	if (!header_load(&header, slot, &ignored)) {
		seal_field(header.volume, "seed", digest, sizeof(digest), &ignored);
		fit = memcmp(digest, seed->digest, sizeof(digest)) ? FIT_ROOT : FIT_SEED;
	}
	header_free(&header);
	return fit;
}

int root_slot_choose(struct located *slot, const char *other, const struct seed *seed,
		     struct pufkey_error *error)
{
	struct pufkey_error ignored;
	struct located second;
	const enum fit fit = locate_beside(&second, other, slot, &ignored) ?
			     FIT_NONE : judge(&second.block, seed);
	int ret = 0;

	/* A slot that cannot be read now may hold the root, and with it the device's identity. */
	if (fit == FIT_NONE && blank_is_marked(&slot->block))
		ret = block_check_readable(&second.block, SEAL_HEADER_BYTES, error);
	if (fit < FIT_ROOT || fit <= judge(&slot->block, seed)) {
		block_close(&second.block);
		return ret;
	}
	block_close(&slot->block);
	*slot = second;
	slot->block.path = slot->path;
	printf("pufkey: the root is in the other slot, %s\n", slot->path);
	return 0;
}
