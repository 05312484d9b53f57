// SPDX-License-Identifier: GPL-2.0
/* Opens a volume that this device made, after making it if it is marked as blank. */
#include <stdio.h>
#include <sys/random.h>

#include "blank.h"
#include "commands.h"
#include "device.h"
#include "entropy.h"
#include "filling.h"
#include "module.h"
#include "renew.h"
#include "upkeep.h"
#include "volume.h"

struct opening {
	const struct request *request;
	const char *name;
	struct disk_choice choice;
	struct located partition;
	struct device device;
	struct header header;
	/* For a blank volume. */
	struct volume_plan plan;
	struct filling filling;
	struct new_volume new;
};

static int check_options(const char *const *given, struct pufkey_error *error)
{
	if (given[OPT_MKFS] && given[OPT_IMAGE])
		return pufkey_fail(error, "give either --mkfs or --image");
	if (!given[OPT_IMAGE] && (given[OPT_IMAGE_DIGEST] || given[OPT_IMAGE_BYTES]))
		return pufkey_fail(error, "--image-digest and --image-bytes describe --image; give that too");
	if (given[OPT_SECTOR_SIZE] && strcmp(given[OPT_SECTOR_SIZE], "512") != 0 &&
	    (given[OPT_ROOT] || strcmp(given[OPT_SECTOR_SIZE], "4096") != 0))
		return pufkey_fail(error, "--sector-size takes 512 or 4096, and with --root only 512");
	if (given[OPT_ROOT] && (given[OPT_MKFS] || (given[OPT_IMAGE] && !given[OPT_IMAGE_DIGEST])))
		return pufkey_fail(error,
				   "a root gets the device's keys, so --root takes only an --image with its --image-digest");
	return 0;
}

static int parse(struct opening *opening, struct pufkey_error *error)
{
	const char *const *given = opening->request->given;
	struct filling *filling = &opening->filling;
	u64 sector_bytes = SEAL_SECTOR_BYTES;

	opening->name = opening->request->operand[1];
	filling->mkfs = given[OPT_MKFS];
	filling->seed.name = given[OPT_IMAGE];
	filling->has_digest = given[OPT_IMAGE_DIGEST];
	if (check_options(given, error) || volume_check_name(opening->name, error) ||
	    parse_disk_choice(opening->request, 0, &opening->choice, error) ||
	    parse_number("sector-size", given[OPT_SECTOR_SIZE], 512, 4096, &sector_bytes, error) ||
	    parse_number("image-bytes", given[OPT_IMAGE_BYTES], 1, INT64_MAX, &filling->seed.bytes,
			 error) ||
	    (filling->has_digest &&
	     parse_digest("image-digest", given[OPT_IMAGE_DIGEST], filling->seed.digest, error)))
		return -1;
	opening->plan = (struct volume_plan){
		.name = given[OPT_ROOT] ? NULL : opening->name,
		.seed_digest = given[OPT_ROOT] ? filling->seed.digest : NULL,
		.sector_bytes = (u32)sector_bytes,
		/* Whoever has the disk can store flags in the header. */
		.flags = CRYPT_ACTIVATE_IGNORE_PERSISTENT |
			 (given[OPT_DISCARD] ? CRYPT_ACTIVATE_ALLOW_DISCARDS : 0),
	};
	return 0;
}

static int prepare(struct opening *opening, struct pufkey_error *error)
{
	const char *maker = opening->request->given[OPT_MAKER];
	const struct block *block = &opening->partition.block;

	if (block->bytes <= SEAL_HEADER_BYTES || block->bytes % opening->plan.sector_bytes)
		return pufkey_fail(error,
				   "%s cannot be a volume: it must be larger than its header of 4 MiB, and a multiple of %u bytes",
				   block->path, opening->plan.sector_bytes);
	if (maker) {
		opening->plan.maker = maker_public_key(maker, error);
		if (!opening->plan.maker)
			return -1;
	}
	return filling_prepare(&opening->filling, &opening->partition, error);
}

/* The helper file is stored first, so that the device's identity outlasts the volume. */
static int establish(struct device *device, struct pufkey_error *error)
{
	int ret = device_start(device, NULL, error);

	if (!ret && device_search(device))
		ret = device_enroll(device, error);
	ret = ret ?: device_finish(device, error);
	return ret || device->home.state == HOME_ABSENT ? ret : device_keep(device, error);
}

static int make(struct opening *opening, struct pufkey_error *error)
{
	struct new_volume *new = &opening->new;
	int ret = prepare(opening, error) ?:
		  establish(&opening->device, error) ?:
		  failure_is(EXIT_TIMED_OUT, entropy_wait(error));

	if (ret)
		return ret;
	printf("pufkey: making %s in %s\n", opening->name, opening->partition.path);
	ret = new_volume_begin(new, &opening->partition.block, &opening->device.set,
			       &opening->plan, error) ?:
	      filling_put(&opening->filling, new, error) ?:
	      new_volume_commit(new, error);
	new_volume_end(new);
	return ret;
}

static int get_keys(struct opening *opening, struct pufkey_error *error)
{
	struct device *device = &opening->device;
	const int ret = device->set.count ? 0 : device_start(device, opening->header.volume, error);

	if (ret)
		return ret;
	device_search(device);
	return device_finish(device, error);
}

static int check_seal(const struct opening *opening, struct pufkey_error *error)
{
	struct crypt_device *volume = opening->header.volume;
	struct volume_keys *keys;
	int ret;

	if (opening->plan.name)
		return seal_check_named(volume, opening->device.key, opening->name, error);
	keys = pufkey_alloc(1, sizeof(*keys));
	memcpy(keys->disk, opening->device.key, sizeof(keys->disk));
	ret = seal_check_layout(volume, error) ?: seal_unlock(volume, keys, error);
	pufkey_free(keys);
	return ret;
}

/*
 * A boot pays for one key slot. It is drawn from those that the token lists, so that
 * a bad one shows within a few boots. Returns -1 if there is no spare.
 */
static int draw_slot(struct crypt_device *volume)
{
	const int token = token_find(volume, TOKEN_TYPE, 0);
	int listed[32], count = 0;
	u8 random;

	for (int slot = 0; token >= 0 && slot < (int)ARRAY_SIZE(listed); slot++)
		if (!crypt_token_is_assigned(volume, token, slot) && volume_slot_is_ours(volume, slot))
			listed[count++] = slot;
	if (getrandom(&random, 1, GRND_INSECURE | GRND_NONBLOCK) != 1)
		random = 0;
	return count < 2 ? -1 : listed[random % count];
}

static int activate(const struct opening *opening, int slot)
{
	return crypt_activate_by_passphrase(opening->header.volume, opening->name, slot,
					    (const char *)opening->device.key, DISK_KEY_BYTES,
					    opening->plan.flags);
}

static int map(const struct opening *opening, bool *doubt_slots, struct pufkey_error *error)
{
	struct crypt_device *volume = opening->header.volume;
	int ret = volume_is_mapped(volume, opening->name, error), slot;

	if (ret)
		return ret < 0 ? ret : 0;
	slot = draw_slot(volume);
	if (slot >= 0 && activate(opening, slot) >= 0)
		return 0;
	*doubt_slots = true;
	slot = volume_find_slot(volume, opening->device.key, NULL);
	if (slot < 0)
		return fail_with(EXIT_BAD_VOLUME, error,
				 "%s has lost the device's key slots; use the recovery key, or reset it",
				 opening->partition.path);
	ret = activate(opening, slot);
	return ret < 0 ? volume_cannot_map(volume, ret, error) : 0;
}

static void upkeep_home(struct device *device)
{
	struct pufkey_error error;

	/* A fleet's image has no helper partition. */
	if (device->home.state == HOME_ABSENT && device->home.by_default)
		return;
	upkeep_warn(device_keep(device, &error) ?: renew_offered(device->home.path, &error) < 0,
		    &error);
}

static int open_volume(struct opening *opening, struct pufkey_error *error)
{
	bool doubt_slots = false;
	const int ret =
		failure_is(EXIT_BAD_VOLUME,
			   header_load(&opening->header, &opening->partition.block, error)) ?:
		get_keys(opening, error) ?:
		failure_is(EXIT_BAD_VOLUME, check_seal(opening, error)) ?:
		map(opening, &doubt_slots, error);

	/* A product may reset a bad volume, so an error that may pass must not look like one. */
	if (ret == EXIT_BAD_VOLUME &&
	    block_check_readable(&opening->partition.block, SEAL_HEADER_BYTES, error))
		return EXIT_TIMED_OUT;
	if (ret)
		return ret;
	upkeep_tell_if_confirmed();
	upkeep_home(&opening->device);
	upkeep_volume(&opening->header, opening->device.key, doubt_slots);
	return 0;
}

static int run(struct opening *opening, struct pufkey_error *error)
{
	const struct request *request = opening->request;
	struct located *partition = &opening->partition;
	int ret = parse(opening, error) ?: request_turn(request, error) ?:
		  locate_volume(partition, request->operand[0], &opening->choice, error);

	if (ret)
		return ret;
	home_find(&opening->device.home, request->given[OPT_HELPER], partition);
	if (block_is_at(&partition->block, opening->device.home.path))
		return pufkey_fail(error, "%s is the helper partition; name another as the volume",
				   partition->path);
	if (blank_is_marked(&partition->block))
		ret = make(opening, error);
	return ret ?: open_volume(opening, error);
}

int cmd_open(const struct request *request, struct pufkey_error *error)
{
	struct opening *opening = pufkey_alloc(1, sizeof(*opening));
	int ret;

	opening->request = request;
	ret = run(opening, error);
	header_free(&opening->header);
	block_close(&opening->filling.source.block);
	block_close(&opening->partition.block);
	EVP_PKEY_free(opening->plan.maker);
	pufkey_free(opening);
	return ret;
}

int cmd_close(const struct request *request, struct pufkey_error *error)
{
	return volume_check_name(request->operand[0], error) ?: request_turn(request, error) ?:
	       volume_unmap(request->operand[0], error);
}
