// SPDX-License-Identifier: GPL-2.0
#include "renew.h"

#include <stdio.h>

#include "module.h"
#include "partition.h"
#include "records.h"
#include "volume.h"

/* Returns 1 if @set has changed, and so is to be written. */
static int add_renewal(const char *path, struct helper_set *set, const struct renewal *renewal,
		       struct pufkey_error *error)
{
	if (set->has_later_format)
		return pufkey_fail(error,
				   "%s has renewed helper files in a later format; use a newer pufkey",
				   path);
	if (helper_set_add(set, &renewal->in_use, &renewal->renewed))
		return 1;
	if (helper_set_find(set, &renewal->renewed) < 0)
		printf("%s already has enough helper files that are newer than the one in use.\n",
		       path);
	return 0;
}

static int stored(const char *path)
{
	printf("Stored a renewed helper file in %s.\n", path);
	return 0;
}

static int passed_over(const char *path)
{
	printf("%s is left as it is: nothing shows that it has helper files for this device's keys.\n",
	       path);
	return 0;
}

static bool token_is_ours(struct crypt_device *volume, int token, struct helper_set *set,
			  const struct renewal *renewal)
{
	struct pufkey_error ignored;

	return token_slots(volume, token) &&
	       !token_helpers(token_text(volume, token), set, &ignored) &&
	       (helper_set_find(set, &renewal->in_use) >= 0 ||
		(renewal->key && token_opens(volume, token, renewal->key)));
}

static int renew_tokens(struct crypt_device *volume, struct helper_set *set,
			const struct renewal *renewal, struct pufkey_error *error)
{
	const char *path = crypt_get_device_name(volume);
	bool found = false;

	for (int token = 0; (token = token_find(volume, TOKEN_TYPE, token)) >= 0; token++) {
		int ret;

		if (!token_is_ours(volume, token, set, renewal))
			continue;
		found = true;
		ret = add_renewal(path, set, renewal, error);
		if (ret < 0 || (ret && token_write_helpers(volume, token, token_slots(volume, token),
							   set, &renewal->in_use, error) < 0))
			return -1;
		if (ret)
			stored(path);
	}
	return found ? 0 : passed_over(path);
}

/* Whether the good copies agree, and hold the file in use or have it among their renewals. */
static bool partition_is_ours(const struct medium *medium, struct helper_set *set,
			      const struct renewal *renewal)
{
	struct helper_set *second = pufkey_alloc(1, sizeof(*second));
	struct pufkey_error ignored;
	bool agree;

	partition_read(medium, 0, set, &ignored);
	partition_read(medium, 1, second, &ignored);
	if (!set->count)
		*set = *second;
	agree = !second->count || helper_same(&set->file[0], &second->file[0]);
	pufkey_free(second);
	return agree && helper_set_find(set, &renewal->in_use) >= 0;
}

/* Without @writing, it returns 1 where it would write. */
static int renew_partition(const char *path, bool writing, struct helper_set *set,
			   const struct renewal *renewal, struct pufkey_error *error)
{
	struct medium medium;
	int ret = medium_open(&medium, path, writing, error) ?: medium_check_size(&medium, error);

	if (!ret)
		ret = partition_is_ours(&medium, set, renewal) ?
		      add_renewal(path, set, renewal, error) : passed_over(path);
	if (ret > 0 && writing)
		ret = records_write(&medium, set, error) ?: stored(path);
	medium_close(&medium);
	return ret;
}

int renew_place(const char *path, const struct renewal *renewal, struct pufkey_error *error)
{
	struct helper_set *set = pufkey_alloc(1, sizeof(*set));
	struct crypt_device *volume = volume_load(path);
	int ret = volume ? renew_tokens(volume, set, renewal, error) :
			   renew_partition(path, false, set, renewal, error);

	/* Opening it for writing wakes udev, and fails if it is another's and in use. */
	if (ret > 0)
		ret = renew_partition(path, true, set, renewal, error);
	crypt_free(volume);
	pufkey_free(set);
	return ret;
}

/* Returns 1, or 0 if the module offers none. */
static int take_offer(struct renewal *renewal, struct pufkey_error *error)
{
	const int ret = module_take("renewed", &renewal->renewed, error);

	return ret > 0 ? module_take("helper", &renewal->in_use, error) : ret;
}

int renew_offered(const char *path, struct pufkey_error *error)
{
	struct renewal *renewal = pufkey_alloc(1, sizeof(*renewal));
	int ret = take_offer(renewal, error);

	if (ret > 0)
		ret = renew_place(path, renewal, error);
	pufkey_free(renewal);
	return ret;
}

int renew_volume(struct crypt_device *volume, const u8 key[DISK_KEY_BYTES],
		 struct pufkey_error *error)
{
	struct renewal *renewal = pufkey_alloc(1, sizeof(*renewal));
	struct helper_set *set = NULL;
	int ret = take_offer(renewal, error);

	renewal->key = key;
	if (ret > 0) {
		set = pufkey_alloc(1, sizeof(*set));
		ret = renew_tokens(volume, set, renewal, error);
	}
	pufkey_free(set);
	pufkey_free(renewal);
	return ret;
}
