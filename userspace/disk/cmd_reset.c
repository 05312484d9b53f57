// SPDX-License-Identifier: GPL-2.0
/*
 * A factory reset. Each partition is first marked as blank, in one write, and only
 * then erased. So a power cut leaves a volume whole or blank, and making a blank one
 * overwrites the rest of its old header. The helper partition comes last, so no
 * volume outlives the identity that opens it.
 */
#include <stdio.h>

#include "blank.h"
#include "census.h"
#include "commands.h"
#include "copies.h"
#include "device.h"
#include "medium.h"
#include "module.h"
#include "new_volume.h"
#include "volume.h"

struct target {
	struct located partition;
	struct block writer;
};

struct reset {
	const struct request *request;
	struct target *target;
	size_t count;
	struct device device;
	struct medium home;
	char other[PATH_MAX];	/* a volume that is not being reset */
};

static bool is_sealed(const struct block *block)
{
	struct pufkey_error ignored;
	struct header header = {};
	const bool sealed = !header_load(&header, block, &ignored) &&
			    token_find(header.volume, SEAL_TOKEN_TYPE, 0) >= 0;

	header_free(&header);
	return sealed;
}

static int check_target(const struct reset *reset, const struct block *block,
			struct pufkey_error *error)
{
	if (block_is_at(block, reset->device.home.path) || block->bytes <= SEAL_HEADER_BYTES)
		return pufkey_fail(error, "%s is the helper partition, or is too small to be a volume",
				   block->path);
	if (!reset->request->given[OPT_FORCE] && !blank_is_marked(block) && !is_sealed(block))
		return fail_with(EXIT_BAD_VOLUME, error,
				 "%s is not a volume that pufkey made, or is damaged; if it is the right partition, give --force",
				 block->path);
	return 0;
}

static int find_targets(struct reset *reset, struct pufkey_error *error)
{
	const struct request *request = reset->request;
	struct disk_choice choice;
	int ret = parse_disk_choice(request, 0, &choice, error);

	for (size_t i = 0; !ret && i < reset->count; i++) {
		struct located *partition = &reset->target[i].partition;

		ret = locate_volume(partition, request->operand[i], &choice, error);
		if (!ret && reset->device.home.state == HOME_ABSENT &&
		    (!i || !request->given[OPT_HELPER]))
			home_find(&reset->device.home, request->given[OPT_HELPER], partition);
	}
	for (size_t i = 0; !ret && i < reset->count; i++)
		ret = check_target(reset, &reset->target[i].partition.block, error);
	return ret;
}

static bool is_another(struct crypt_device *volume, void *context)
{
	const char *path = crypt_get_device_name(volume);
	struct reset *reset = context;

	for (size_t i = 0; i < reset->count; i++)
		if (block_is_at(&reset->target[i].partition.block, path))
			return false;
	snprintf(reset->other, sizeof(reset->other), "%s", path);
	return true;
}

static int accept_if_in_use(const struct helper_set *set, void *unused, struct pufkey_error *error)
{
	(void)unused;
	(void)error;
	return module_uses(set) ? 0 : -1;
}

static bool keeps_identity(struct crypt_device *volume, void *reset)
{
	struct pufkey_error ignored;

	return is_another(volume, reset) &&
	       !copies_find_in_volume(volume, accept_if_in_use, NULL, &ignored);
}

/* Succeeds once a file that has just given the keys lies where the reset does not reach. */
static int secure_identity(struct reset *reset, struct pufkey_error *error)
{
	struct device *device = &reset->device;
	int ret = device_start(device, NULL, error);

	if (ret)
		return ret;
	for (size_t i = 0; !device->set.count && i < reset->count; i++)
		census_visit_one(reset->target[i].partition.path, device_try, device);
	if (device_search(device))
		return 0;
	ret = device_finish(device, error);
	if (ret || device->home.state != HOME_ABSENT)
		return ret ?: device_keep(device, error);
	if (census_visit(keeps_identity, reset))
		return 0;
	return fail_with(EXIT_NO_HELPER, error,
			 "nothing was reset, as no helper partition or other volume would keep the device's identity: %s",
			 device->home.trouble.text);
}

/* Puts in @other a place with a helper file that the reset would not reach. */
static bool find_survivor(struct reset *reset)
{
	struct home beside;

	for (size_t i = 0; i < reset->count; i++) {
		home_find(&beside, NULL, &reset->target[i].partition);
		if (strcmp(beside.path, reset->device.home.path) != 0 && home_has_file(&beside)) {
			snprintf(reset->other, sizeof(reset->other), "%s", beside.path);
			return true;
		}
	}
	return module_has_own_file(reset->other);
}

/* Refuses what would leave the device with its old identity, or unable to get one. */
static int prepare_new_identity(struct reset *reset, struct pufkey_error *error)
{
	const struct home *home = &reset->device.home;
	char text[8];

	if (home->state == HOME_ABSENT)
		return fail_with(EXIT_NO_HELPER, error, "a new identity needs a helper partition: %s",
				 home->trouble.text);
	if (module_start(error))
		return -1;
	if (!strcmp(module_read("pinned", text, sizeof(text)), "1") ||
	    (module_state_is("ready") &&
	     strcmp(module_read("confirmable", text, sizeof(text)), "1") != 0))
		return pufkey_fail(error,
				   "nothing was reset, as the module could not enroll again; that takes a policy made with --self-enroll, and no pinned helper file");
	if (census_visit(is_another, reset))
		return pufkey_fail(error,
				   "nothing was reset, as %s would bring the old identity back; name it too, or remove it",
				   reset->other);
	if (find_survivor(reset))
		return pufkey_fail(error,
				   "nothing was reset, as %s would bring the old identity back; remove it, or write blank.img over it if it is a partition",
				   reset->other);
	if (home->state == HOME_DAMAGED && !home->by_default && !reset->request->given[OPT_FORCE] &&
	    !home_has_file(home))
		return fail_with(EXIT_NO_HELPER, error,
				 "%s has no helper file; if it is the right partition, give --force",
				 home->path);
	return medium_open(&reset->home, home->path, true, error);
}

static int claim(struct target *target, struct pufkey_error *error)
{
	if (!block_open(&target->writer, target->partition.path, true, error))
		return 0;
	return pufkey_fail(error,
			   "nothing was reset, as %s is in use or read-only; unmount it, and run \"pufkey-disk close\"",
			   target->partition.path);
}

static int not_kept(const char *path, struct pufkey_error *error)
{
	return pufkey_fail(error, "%s did not keep what was written; check the storage", path);
}

/* Writes that part of @blank, and reads it back into @seen. */
static int put(const struct block *block, size_t at, const u8 *blank, u8 *seen, size_t bytes,
	       struct pufkey_error *error)
{
	if (block_write(block, at, blank + at, bytes, error) || block_sync(block, error) ||
	    block_read(block, at, seen, bytes, error))
		return -1;
	return memcmp(blank + at, seen, bytes) ? not_kept(block->path, error) : 0;
}

static int erase_volumes(const struct reset *reset, const u8 *blank, u8 *seen,
			 struct pufkey_error *error)
{
	const size_t first = HEADER_BLOCK_BYTES;

	for (size_t i = 0; i < reset->count; i++)
		if (put(&reset->target[i].writer, 0, blank, seen, first, error))
			return -1;
	for (size_t i = 0; i < reset->count; i++) {
		const struct block *block = &reset->target[i].writer;

		if (put(block, first, blank, seen, SEAL_HEADER_BYTES - first, error))
			return -1;
		printf("pufkey: %s is blank, and its keys are erased\n", block->path);
	}
	return 0;
}

static int erase_home(const struct medium *home, const u8 *blank, u8 *seen,
		      struct pufkey_error *error)
{
	static const size_t edge[] = { 0, HEADER_BLOCK_BYTES, COPY_BYTES, COPIES * COPY_BYTES };

	for (size_t i = 0; i + 1 < ARRAY_SIZE(edge); i++) {
		const size_t at = edge[i], bytes = edge[i + 1] - at;

		if (medium_write(home, at, blank + at, bytes, error) ||
		    medium_read(home, at, seen, bytes, error))
			return -1;
		if (memcmp(blank + at, seen, bytes) != 0)
			return not_kept(home->block.path, error);
	}
	return 0;
}

/* Without its keys, no later "open" in this boot can store the old helper file again. */
static int forget_identity(const struct reset *reset, const u8 *blank, u8 *seen,
			   struct pufkey_error *error)
{
	const bool is_new = module_state_is("not-enrolled");

	if ((!is_new && module_shut(error)) || erase_home(&reset->home, blank, seen, error))
		return -1;
	printf("pufkey: the helper file is erased; %s gives the device a new identity\n",
	       is_new ? "opening a volume" : "the next boot");
	return 0;
}

static int erase(const struct reset *reset, struct pufkey_error *error)
{
	u8 *blank = pufkey_alloc(SEAL_HEADER_BYTES, 1), *seen = pufkey_alloc(SEAL_HEADER_BYTES, 1);
	int ret;

	memcpy(blank, BLANK_MARK, sizeof(BLANK_MARK));
	ret = erase_volumes(reset, blank, seen, error);
	if (!ret && reset->request->given[OPT_NEW_IDENTITY])
		ret = forget_identity(reset, blank, seen, error);
	pufkey_free(seen);
	pufkey_free(blank);
	return ret;
}

static int run(struct reset *reset, struct pufkey_error *error)
{
	int ret = request_turn(reset->request, error) ?: find_targets(reset, error);

	if (!ret)
		ret = reset->request->given[OPT_NEW_IDENTITY] ? prepare_new_identity(reset, error) :
								secure_identity(reset, error);
	ret = ret ?: volume_unmap(NEW_VOLUME_MAPPING, error);
	for (size_t i = 0; !ret && i < reset->count; i++)
		ret = claim(&reset->target[i], error);
	return ret ?: erase(reset, error);
}

int cmd_reset(const struct request *request, struct pufkey_error *error)
{
	struct reset *reset = pufkey_alloc(1, sizeof(*reset));
	int ret;

	reset->request = request;
	while (request->operand[reset->count])
		reset->count++;
	reset->target = pufkey_alloc(reset->count, sizeof(*reset->target));
	ret = run(reset, error);
	for (size_t i = 0; i < reset->count; i++) {
		block_close(&reset->target[i].writer);
		block_close(&reset->target[i].partition.block);
	}
	medium_close(&reset->home);
	pufkey_free(reset->target);
	pufkey_free(reset);
	return ret;
}
