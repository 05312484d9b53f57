// SPDX-License-Identifier: GPL-2.0
#include "device.h"

#include <stdio.h>

#include "blank.h"
#include "census.h"
#include "copies.h"
#include "entropy.h"
#include "module.h"
#include "partition.h"
#include "status.h"

#define USUAL_HOME "PARTLABEL=pufkey-helper"

void home_find(struct home *home, const char *name, const struct located *volume)
{
	struct medium medium;

	home->by_default = !name;
	home->state = HOME_ABSENT;
	if (name ? locate_path_near(home->path, name, volume, &home->trouble) :
		   locate_path_beside(home->path, USUAL_HOME, volume, &home->trouble))
		return;
	home->state = HOME_DAMAGED;
	if (!medium_open(&medium, home->path, false, &home->trouble) &&
	    blank_is_marked(&medium.block))
		home->state = HOME_BLANK;
	medium_close(&medium);
}

static int take_any(const struct helper_set *set, void *unused, struct pufkey_error *error)
{
	(void)set;
	(void)unused;
	(void)error;
	return 0;
}

bool home_has_file(const struct home *home)
{
	struct pufkey_error ignored;

	return home->state != HOME_ABSENT &&
	       !copies_find_in_partition(home->path, take_any, NULL, &ignored);
}

/* What cannot be read now may be whole, so it is neither given up nor written over. */
static void tell_unreadable_from_damaged(struct home *home)
{
	struct pufkey_error ignored;
	struct medium medium;

	if (!medium_open(&medium, home->path, false, &ignored) &&
	    block_check_readable(&medium.block, COPIES * COPY_BYTES, &home->trouble))
		home->state = HOME_UNREADABLE;
	medium_close(&medium);
}

static bool same_files(const struct helper_set *one, const struct helper_set *other)
{
	for (size_t i = 0; one->count == other->count && i < one->count; i++)
		if (!helper_same(&one->file[i], &other->file[i]))
			return false;
	return one->count == other->count;
}

/* With a wipe pending the module takes only so many files, so none is wasted on a repeat. */
static int offer(const struct helper_set *set, void *context, struct pufkey_error *error)
{
	struct device *device = context;

	if (same_files(set, &device->tried))
		return -1;
	if (module_give_any(set, error) || !module_uses(set)) {
		helper_set_copy(&device->tried, set);
		return -1;
	}
	helper_set_copy(&device->set, set);
	return 0;
}

static int offer_from_home(const struct helper_set *set, void *context, struct pufkey_error *error)
{
	struct device *device = context;

	device->home.state = HOME_HOLDS;
	device->at_home = set->file[0];
	return offer(set, device, error);
}

bool device_try(struct crypt_device *volume, void *context)
{
	struct device *device = context;
	struct pufkey_error ignored;

	device->has_token = true;
	return device->set.count || !copies_find_in_volume(volume, offer, device, &ignored);
}

int device_start(struct device *device, struct crypt_device *volume, struct pufkey_error *error)
{
	struct home *home = &device->home;

	if (module_start(error))
		return -1;
	if (module_state_is("waiting"))
		return failure_is(EXIT_TIMED_OUT, module_explain(error));
	if (home->state == HOME_DAMAGED)
		home->gave_keys = !copies_find_in_partition(home->path, offer_from_home, device,
							    &home->trouble);
	if (home->state == HOME_DAMAGED)
		tell_unreadable_from_damaged(home);
	if (volume)
		device_try(volume, device);
	return 0;
}

bool device_search(struct device *device)
{
	struct pufkey_error ignored;
	char path[PATH_MAX];

	if (device->set.count || census_visit(device_try, device))
		return false;
	/* The module may have looked for this, and for its policy, before the root was mounted. */
	if (module_has_own_file(path)) {
		copies_find(path, offer, device, &ignored);
		return false;
	}
	return device->home.state == HOME_BLANK && !device->has_token &&
	       (module_state_is("not-enrolled") || module_state_is("no-policy"));
}

/* The module's message tells which of these, unless a policy has it say "rejected". */
static int status_without_keys(void)
{
	static const char *const reads[] = {
		"rejected", "overwritten", "other-device", "too-noisy", "mismatch",
	};

	for (size_t i = 0; i < ARRAY_SIZE(reads); i++)
		if (module_state_is(reads[i]))
			return EXIT_FAILED_READ;
	return -1;
}

int device_enroll(struct device *device, struct pufkey_error *error)
{
	/* Or a warm reboot, which shows the same read, could draw an old identity again. */
	if (entropy_wait(error))
		return EXIT_TIMED_OUT;
	puts("pufkey: enrolling");
	if (module_enroll(&device->set.file[0], error))
		return status_without_keys();
	device->set.count = 1;
	entropy_reseed();
	return 0;
}

static int no_helper(const struct home *home, struct pufkey_error *error)
{
	if (home->state == HOME_UNREADABLE)
		return fail_with(EXIT_TIMED_OUT, error, "%s", home->trouble.text);
	if (home->state == HOME_BLANK)
		return fail_with(EXIT_NO_HELPER, error,
				 "%s is blank and no volume has a usable helper file, but the device is not new; restore the file with \"pufkey-disk store\", or run \"pufkey-disk reset --new-identity\"",
				 home->path);
	return fail_with(EXIT_NO_HELPER, error,
			 "no helper file was found, and the device enrolls only into a helper partition that is marked as blank: %s",
			 home->trouble.text);
}

int device_finish(struct device *device, struct pufkey_error *error)
{
	if (module_state_is("not-enrolled") && device->home.state != HOME_HOLDS &&
	    !device->tried.count)
		return no_helper(&device->home, error);
	if (!module_state_is("ready")) {
		module_explain(error);
		return status_without_keys();
	}
	if (module_disk_key(device->key, error))
		return -1;
	if (device->set.count)
		return 0;
	/* The module found a file by itself, or enrolled for a run that then failed. */
	if (module_take("helper", &device->set.file[0], error) <= 0)
		return fail_with(EXIT_NO_HELPER, error,
				 "the module has keys, but does not show its helper file; upgrade it");
	device->set.count = 1;
	return 0;
}

static int keep_first_file(struct device *device, struct pufkey_error *error)
{
	struct home *home = &device->home;
	const struct helper_file *first = &device->set.file[0];
	/* Another partition may have been named by mistake. */
	const bool replace = home->state == HOME_DAMAGED && home->by_default;
	char id[40];

	if (home->state == HOME_ABSENT)
		return fail_with(EXIT_NO_HELPER, error, "%s", home->trouble.text);
	if (home->state == HOME_UNREADABLE)
		return no_helper(home, error);
	if (home->state == HOME_HOLDS && !helper_same(&device->at_home, first))
		return fail_with(EXIT_NO_HELPER, error,
				 "the keys are from another helper file than the one in %s; if that is not wanted any more, run \"pufkey-disk store --force " MODULE_SYSFS "/helper %s\"",
				 home->path, home->path);
	if (home->state == HOME_HOLDS && partition_is_whole(home->path, first))
		return 0;
	if (partition_store(home->path, &device->set, replace, error))
		return EXIT_NO_HELPER;
	printf("pufkey: the helper file is stored in %s\n", home->path);
	printf("pufkey: this is device %s\n", module_read("id", id, sizeof(id)));
	home->state = HOME_HOLDS;
	device->at_home = *first;
	return 0;
}

int device_keep(struct device *device, struct pufkey_error *error)
{
	const int ret = keep_first_file(device, error);

	/* If the keys came from a renewal in a volume, the partition may lack that. */
	if (ret || device->home.gave_keys || device->set.count == 1)
		return ret;
	return failure_is(EXIT_NO_HELPER,
			  partition_store_renewals(device->home.path, &device->set, error));
}
