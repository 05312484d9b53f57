// SPDX-License-Identifier: GPL-2.0
#include "partition.h"

#include <pufkey/helper.h>

#include "blank.h"
#include "records.h"

int helper_check(const struct helper_file *helper, const char *label, struct pufkey_error *error)
{
	struct pufkey_helper *parsed = pufkey_alloc(1, sizeof(*parsed));
	struct pufkey_hash *hash = pufkey_hash_new();
	const size_t bytes = pufkey_helper_length(helper->data, helper->bytes);
	const enum pufkey_status status =
		hash ? pufkey_helper_parse(parsed, hash, helper->data, bytes) : PUFKEY_CRYPTO_FAILED;

	pufkey_hash_free(hash);
	pufkey_free(parsed);
	return status ? pufkey_fail(error, "%s: %s", label, pufkey_status_text(status)) : 0;
}

int helper_unpad(struct helper_file *helper, const u8 *padded, size_t bytes, const char *label,
		 struct pufkey_error *error)
{
	helper->bytes = pufkey_helper_length(padded, bytes < COPY_BYTES ? bytes : COPY_BYTES - 1);
	memcpy(helper->data, padded, helper->bytes);
	return helper_check(helper, label, error);
}

static int read_start(const struct medium *medium, size_t copy, u8 *padded, size_t most,
		      struct helper_file *helper, struct pufkey_error *error)
{
	const size_t left = medium_half_bytes(medium, copy);
	const size_t bytes = left < most ? left : most;

	return medium_read(medium, copy * COPY_BYTES, padded, bytes, error) ?:
	       helper_unpad(helper, padded, bytes, medium->block.path, error);
}

/* @padded has COPY_BYTES. A record that a power cut left unreadable must not cost the copy. */
static int read_copy(const struct medium *medium, size_t copy, u8 *padded,
		     struct helper_file *helper, struct pufkey_error *error)
{
	if (!read_start(medium, copy, padded, RECORDS_OFFSET_BYTES, helper, error))
		return 0;
	return read_start(medium, copy, padded, COPY_BYTES, helper, error);
}

int partition_read(const struct medium *medium, size_t copy, struct helper_set *set,
		   struct pufkey_error *error)
{
	u8 *padded = pufkey_alloc(COPY_BYTES, 1);
	const int ret = read_copy(medium, copy, padded, &set->file[0], error);

	set->count = !ret;
	if (!ret)
		records_read(medium, set);
	pufkey_free(padded);
	return ret;
}

bool partition_is_whole(const char *path, const struct helper_file *helper)
{
	u8 *copy = pufkey_alloc(helper->bytes, 1);
	struct pufkey_error ignored;
	struct medium medium;
	bool whole = !medium_open(&medium, path, false, &ignored);

	for (size_t i = 0; whole && i < COPIES; i++)
		whole = !medium_read(&medium, i * COPY_BYTES, copy, helper->bytes, &ignored) &&
			!memcmp(copy, helper->data, helper->bytes);
	medium_close(&medium);
	pufkey_free(copy);
	return whole;
}

/* All zeros, or all ones as erased flash is. */
static bool is_blank(const u8 *padded)
{
	return (padded[0] == 0 || padded[0] == 0xff) && !memcmp(padded, padded + 1, COPY_BYTES - 1);
}

enum holding { HOLDS_JUNK, HOLDS_NOTHING, HOLDS_OTHER, HOLDS_SAME };

static enum holding examine(const struct medium *medium, size_t copy, u8 *padded,
			    const struct helper_file *helper)
{
	struct helper_file *old = pufkey_alloc(1, sizeof(*old));
	struct pufkey_error error;
	enum holding holding;

	/* Not blank, should the read fail. */
	memset(padded, 1, COPY_BYTES);
	if (read_copy(medium, copy, padded, old, &error))
		holding = is_blank(padded) ? HOLDS_NOTHING : HOLDS_JUNK;
	else if (helper_same(old, helper))
		holding = HOLDS_SAME;
	else
		holding = HOLDS_OTHER;
	pufkey_free(old);
	return holding;
}

static bool has_renewals(const struct medium *medium, const struct helper_file *helper)
{
	struct helper_set *set = pufkey_alloc(1, sizeof(*set));
	bool found;

	set->file[set->count++] = *helper;
	records_read(medium, set);
	found = set->count > 1 && helper->bytes <= RECORDS_OFFSET_BYTES;
	pufkey_free(set);
	return found;
}

/* With both copies of the first file lost, only a renewal shows whose partition this is. */
static bool has_as_renewal(const struct medium *medium, const struct helper_file *helper)
{
	struct helper_set *set = pufkey_alloc(1, sizeof(*set));
	bool found;

	records_read(medium, set);
	found = helper_set_find(set, helper) >= 0;
	pufkey_free(set);
	return found;
}

static int store(const struct medium *medium, const struct helper_set *set, bool replace,
		 u8 *padded, struct pufkey_error *error)
{
	const struct helper_file *helper = &set->file[0];
	/* The mark is in the first copy, which then goes last. */
	const bool marked = blank_is_marked(&medium->block);
	const bool keep = !marked && has_renewals(medium, helper);
	const enum holding first = marked ? HOLDS_NOTHING : examine(medium, 0, padded, helper);
	const enum holding second = marked ? HOLDS_NOTHING : examine(medium, 1, padded, helper);
	const enum holding best = first > second ? first : second;
	/* The worse copy goes first, so that a power cut never takes the only good one. */
	const size_t start = first >= second;

	if (!replace && (first == HOLDS_OTHER || second == HOLDS_OTHER))
		return pufkey_fail(error,
				   "%s holds another helper file; save it with \"pufkey-disk extract\", and give --force to replace it",
				   medium->block.path);
	if (!replace && best != HOLDS_SAME && (first == HOLDS_JUNK || second == HOLDS_JUNK) &&
	    !has_as_renewal(medium, helper))
		return pufkey_fail(error,
				   "%s is not blank; if it is the right partition, give --force",
				   medium->block.path);
	for (size_t i = 0; i < COPIES; i++) {
		const size_t copy = (start + i) % COPIES;

		memset(padded, 0, COPY_BYTES);
		memcpy(padded, helper->data, helper->bytes);
		if (medium_write(medium, copy * COPY_BYTES, padded,
				 keep ? RECORDS_OFFSET_BYTES : COPY_BYTES, error))
			return -1;
		if (examine(medium, copy, padded, helper) != HOLDS_SAME)
			return pufkey_fail(error, "%s did not keep what was written; check the storage",
					   medium->block.path);
	}
	return keep ? 0 : records_write(medium, set, error);
}

int partition_store(const char *path, const struct helper_set *set, bool replace,
		    struct pufkey_error *error)
{
	u8 *padded = pufkey_alloc(COPY_BYTES, 1);
	struct medium medium;
	const int ret = medium_open(&medium, path, true, error) ?:
			store(&medium, set, replace, padded, error);

	medium_close(&medium);
	pufkey_free(padded);
	return ret;
}

int partition_store_renewals(const char *path, const struct helper_set *set,
			     struct pufkey_error *error)
{
	struct helper_set *there = pufkey_alloc(1, sizeof(*there));
	struct medium medium;
	int ret = medium_open(&medium, path, true, error) ?: partition_read(&medium, 0, there, error);

	if (!ret && there->has_later_format)
		ret = pufkey_fail(error,
				  "%s has renewed helper files in a later format; use a newer pufkey", path);
	ret = ret ?: records_write(&medium, set, error);
	medium_close(&medium);
	pufkey_free(there);
	return ret;
}
