// SPDX-License-Identifier: GPL-2.0
#include "copies.h"

#include <stdio.h>
#include <sys/stat.h>

#include "blank.h"
#include "io/file.h"
#include "module.h"
#include "partition.h"
#include "records.h"
#include "volume.h"

/* A search, and the set that it offers next. */
struct search {
	const char *path;
	copy_taker take;
	void *context;
	struct helper_set set;
};

static struct search *search_new(const char *path, copy_taker take, void *context)
{
	struct search *search = pufkey_alloc(1, sizeof(*search));

	search->path = path;
	search->take = take;
	search->context = context;
	return search;
}

/* The first file has been checked. */
static int offer(struct search *search, struct pufkey_error *error)
{
	struct helper_set *set = &search->set;
	struct pufkey_error ignored;
	size_t kept = 1;

	for (size_t i = 1; i < set->count; i++)
		if (!helper_check(&set->file[i], search->path, &ignored))
			memmove(&set->file[kept++], &set->file[i], sizeof(set->file[i]));
	set->count = kept;
	if (set->has_later_format)
		fprintf(stderr,
			"pufkey-disk: warning: %s has renewed helper files in a later format; use a newer pufkey\n",
			search->path);
	return search->take(set, search->context, error);
}

/* By its contents and not its size, which sysfs does not tell. */
static int find_in_file(struct search *search, struct pufkey_error *error)
{
	struct helper_file *helper = &search->set.file[0];
	size_t bytes;
	u8 *data;
	int ret;

	if (!strcmp(search->path, MODULE_SYSFS "/helper") && !module_take("helper", helper, error))
		return pufkey_fail(error, "the module has no helper file in use; run \"pufkey status\"");
	if (pufkey_file_read(search->path, COPY_BYTES, &data, &bytes, error))
		return -1;
	search->set.count = 1;
	ret = helper_unpad(helper, data, bytes, search->path, error) ?: offer(search, error);
	pufkey_free(data);
	return ret;
}

/* For when both copies of the first file are lost. */
static bool read_renewals_alone(const struct medium *medium, struct helper_set *set)
{
	struct pufkey_error ignored;

	set->count = 0;
	records_read(medium, set);
	return set->count && !helper_check(&set->file[0], medium->block.path, &ignored);
}

static int find_in_medium(struct search *search, const struct medium *medium,
			 struct helper_file *tried, struct pufkey_error *error)
{
	const char *left = "the second copy";
	struct helper_set *set = &search->set;
	struct pufkey_error second;

	if (blank_is_marked(&medium->block))
		return pufkey_fail(error, "%s is marked as blank, so it has no helper file yet",
				   search->path);
	if (!partition_read(medium, 0, set, error)) {
		*tried = set->file[0];
		if (!offer(search, error))
			return 0;
	}
	if (partition_read(medium, 1, set, &second)) {
		if (tried->bytes || !read_renewals_alone(medium, set))
			return -1;
		left = "the renewals";
	}
	/* With a wipe pending, the module takes only so many files. */
	if (helper_same(tried, &set->file[0]))
		return -1;
	if (!tried->bytes)
		fprintf(stderr,
			"pufkey-disk: warning: only %s in %s can be read; run \"pufkey-disk store --force %s %s\"\n",
			left, search->path, search->path, search->path);
	return offer(search, error);
}

int copies_find_in_partition(const char *path, copy_taker take, void *context,
			     struct pufkey_error *error)
{
	struct search *search = search_new(path, take, context);
	struct helper_file *tried = pufkey_alloc(1, sizeof(*tried));
	struct medium medium;
	const int ret = medium_open(&medium, search->path, false, error) ?:
			find_in_medium(search, &medium, tried, error);

	medium_close(&medium);
	pufkey_free(tried);
	pufkey_free(search);
	return ret;
}

int copies_find_in_volume(struct crypt_device *volume, copy_taker take, void *context,
			  struct pufkey_error *error)
{
	struct search *search = search_new(crypt_get_device_name(volume), take, context);
	bool has_live = false;
	int ret = pufkey_fail(error,
			      "%s has no pufkey token; import it from a backup, or run \"pufkey-disk add\"",
			      search->path);

	for (int token = 0; (token = token_find(volume, TOKEN_TYPE, token)) >= 0; token++)
		has_live |= token_slots(volume, token) != 0;
	for (int token = 0; ret && (token = token_find(volume, TOKEN_TYPE, token)) >= 0; token++) {
		if (has_live && !token_slots(volume, token))
			continue;
		if (!has_live)
			fprintf(stderr,
				"pufkey-disk: warning: token %d of %s has lost its key slot, so its helper file may be out of date\n",
				token, search->path);
		ret = token_helpers(token_text(volume, token), &search->set, error) ?:
		      helper_check(&search->set.file[0], "the token's helper file", error) ?:
		      offer(search, error);
	}
	pufkey_free(search);
	return ret;
}

int copies_find(const char *path, copy_taker take, void *context, struct pufkey_error *error)
{
	struct stat st;
	const bool is_file = !stat(path, &st) && S_ISREG(st.st_mode) && (u64)st.st_size <= COPY_BYTES;
	struct crypt_device *volume = is_file ? NULL : volume_load(path);
	struct search *search = search_new(path, take, context);
	int ret;

	if (is_file)
		ret = find_in_file(search, error);
	else if (volume)
		ret = copies_find_in_volume(volume, take, context, error);
	else
		ret = copies_find_in_partition(path, take, context, error);
	pufkey_free(search);
	crypt_free(volume);
	return ret;
}

int copy_give(const struct helper_set *set, void *unused, struct pufkey_error *error)
{
	(void)unused;
	return module_give_any(set, error);
}

struct choice {
	struct helper_set *set;
	bool has_rival;
};

static int consider(const struct helper_set *set, void *context, struct pufkey_error *error)
{
	struct choice *choice = context;
	const bool in_use = module_uses(set);

	(void)error;
	if (in_use || !choice->set->count)
		*choice->set = *set;
	choice->has_rival |= !helper_same(&set->file[0], &choice->set->file[0]);
	return in_use ? 0 : -1;
}

int copies_choose(const char *path, struct helper_set *set, struct pufkey_error *error)
{
	struct choice choice = { .set = set };

	set->count = 0;
	if (copies_find(path, consider, &choice, error) && choice.has_rival)
		fprintf(stderr,
			"pufkey-disk: warning: %s holds different helper files, and the first was taken; check it with \"pufkey verify\"\n",
			path);
	return set->count ? 0 : -1;
}
