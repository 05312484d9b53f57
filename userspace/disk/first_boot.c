// SPDX-License-Identifier: GPL-2.0
/* First boot: enroll, and turn a blank volume into an encrypted copy of the seed. */
#include "first_boot.h"

#include <stdio.h>

#include "entropy.h"
#include "module.h"
#include "new_volume.h"

struct work {
	struct enroller enroller;
	EVP_PKEY *maker;
	struct located seed;
	struct helper_set helpers;
	struct new_volume new;
};

static int load_files(struct work *work, const struct first_boot *plan, struct pufkey_error *error)
{
	work->maker = maker_public_key(plan->maker, error);
	return work->maker ? enroller_load(&work->enroller, &plan->enroll, error) : -1;
}

static int find_seed(struct work *work, const struct seed *seed, const struct located *device,
		     struct pufkey_error *error)
{
	if (device->block.bytes < SEAL_HEADER_BYTES + seed->bytes)
		return pufkey_fail(error, "the seed does not fit into the volume; make that larger");
	if (locate_beside(&work->seed, seed->name, device, error))
		return -1;
	puts("pufkey: first boot: checking the seed");
	return seed_check(seed, &work->seed.block, error);
}

static int enroll(struct work *work, struct pufkey_error *error)
{
	char id[sizeof(work->new.recovery.device)];

	puts("pufkey: first boot: enrolling");
	if (enroller_run(&work->enroller, &work->helpers.file[0], error))
		return -1;
	work->helpers.count = 1;
	printf("pufkey: first boot: this is device %s\n", module_read("id", id, sizeof(id)));
	entropy_reseed();
	return 0;
}

static int fill(struct work *work, const struct seed *seed, struct pufkey_error *error)
{
	struct block mapped;
	int ret;

	puts("pufkey: first boot: encrypting");
	ret = block_open(&mapped, work->new.mapping, true, error) ?:
	      seed_copy(seed, &work->seed.block, &mapped, error);
	if (!ret) {
		puts("pufkey: first boot: verifying");
		ret = seed_check_copy(seed, &mapped, error);
	}
	block_close(&mapped);
	return ret;
}

static int make_volume(struct work *work, const struct seed *seed, const struct block *device,
		       struct pufkey_error *error)
{
	const struct volume_plan plan = {
		.seed_digest = seed->digest,
		.maker = work->maker,
		.sector_bytes = SEAL_SECTOR_BYTES,
	};
	struct new_volume *new = &work->new;

	if (new_volume_begin(new, device, &work->helpers, &plan, error) ||
	    new_volume_map(new, error) || fill(work, seed, error) || new_volume_commit(new, error))
		return -1;
	puts("pufkey: first boot: done");
	return 0;
}

static int finish(struct work *work, int ret)
{
	new_volume_end(&work->new);
	block_close(&work->seed.block);
	EVP_PKEY_free(work->maker);
	enroller_free(&work->enroller);
	pufkey_free(work);
	return ret;
}

int first_boot_check(const struct first_boot *plan, struct pufkey_error *error)
{
	struct work *work = pufkey_alloc(1, sizeof(*work));

	return finish(work, load_files(work, plan, error));
}

int first_boot_run(const struct first_boot *plan, const struct located *device,
		   struct pufkey_error *error)
{
	struct work *work = pufkey_alloc(1, sizeof(*work));

	return finish(work, load_files(work, plan, error) ?:
			    find_seed(work, &plan->seed, device, error) ?:
			    entropy_wait(error) ?:
			    enroll(work, error) ?:
			    make_volume(work, &plan->seed, &device->block, error));
}
