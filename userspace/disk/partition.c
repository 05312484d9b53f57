// SPDX-License-Identifier: GPL-2.0
#include "partition.h"

#include <libpufkey.h>
#include <pufkey/helper.h>

#include "records.h"
#include "report.h"

int helper_check(const struct helper_file *helper, const char *label, struct pufkey_error *error)
{
	struct libpufkey_helper *handle;
	struct libpufkey_report *report;
	const enum libpufkey_result result =
		libpufkey_helper_open(&handle, label, helper->data, helper->bytes, &report);

	libpufkey_helper_free(handle);
	return report_end(result, report, error);
}

int helper_unpad(struct helper_file *helper, const u8 *padded, size_t bytes, const char *label,
		 struct pufkey_error *error)
{
	helper->bytes = pufkey_helper_length(padded, bytes < COPY_BYTES ? bytes : COPY_BYTES - 1);
	memcpy(helper->data, padded, helper->bytes);
	return helper_check(helper, label, error);
}

static int read_start(const struct block *block, size_t copy, u8 *padded, size_t most,
		      struct helper_file *helper, struct pufkey_error *error)
{
	const u64 start = copy * COPY_BYTES;
	const u64 left = block->bytes > start ? block->bytes - start : 0;
	const size_t bytes = left < most ? (size_t)left : most;

	return block_read(block, start, padded, bytes, error) ?:
	       helper_unpad(helper, padded, bytes, block->path, error);
}

/* @padded has COPY_BYTES. A record that a power cut left unreadable must not cost the copy. */
static int read_copy(const struct block *block, size_t copy, u8 *padded,
		     struct helper_file *helper, struct pufkey_error *error)
{
	if (!read_start(block, copy, padded, RECORDS_OFFSET_BYTES, helper, error))
		return 0;
	return read_start(block, copy, padded, COPY_BYTES, helper, error);
}

int partition_read(const struct block *block, size_t copy, struct helper_set *set,
		   struct pufkey_error *error)
{
	u8 *padded = pufkey_alloc(COPY_BYTES, 1);
	const int ret = read_copy(block, copy, padded, &set->file[0], error);

	set->count = !ret;
	if (!ret)
		records_read(block, set);
	pufkey_free(padded);
	return ret;
}

/* All zeros, or all ones as erased flash is. */
static bool is_blank(const u8 *padded)
{
	return (padded[0] == 0 || padded[0] == 0xff) && !memcmp(padded, padded + 1, COPY_BYTES - 1);
}

enum holding { HOLDS_JUNK, HOLDS_NOTHING, HOLDS_OTHER, HOLDS_SAME };

static enum holding examine(const struct block *block, size_t copy, u8 *padded,
			    const struct helper_file *helper)
{
	struct helper_file *old = pufkey_alloc(1, sizeof(*old));
	struct pufkey_error error;
	enum holding holding;

	/* Not blank, should the read fail. */
	memset(padded, 1, COPY_BYTES);
	if (read_copy(block, copy, padded, old, &error))
		holding = is_blank(padded) ? HOLDS_NOTHING : HOLDS_JUNK;
	else if (helper_same(old, helper))
		holding = HOLDS_SAME;
	else
		holding = HOLDS_OTHER;
	pufkey_free(old);
	return holding;
}

static bool has_renewals(const struct block *block, const struct helper_file *helper)
{
	struct helper_set *set = pufkey_alloc(1, sizeof(*set));
	bool found;

	set->file[set->count++] = *helper;
	records_read(block, set);
	found = set->count > 1 && helper->bytes <= RECORDS_OFFSET_BYTES;
	pufkey_free(set);
	return found;
}

static int store(const struct block *block, const struct helper_set *set, bool replace,
		 u8 *padded, struct pufkey_error *error)
{
	const struct helper_file *helper = &set->file[0];
	const bool keep = has_renewals(block, helper);
	const enum holding first = examine(block, 0, padded, helper);
	const enum holding second = examine(block, 1, padded, helper);
	const enum holding best = first > second ? first : second;
	/* The worse copy goes first, so that a power cut never takes the only good one. */
	const size_t start = first >= second;

	if (!replace && (first == HOLDS_OTHER || second == HOLDS_OTHER))
		return pufkey_fail(error,
				   "%s holds another helper file; save it with \"pufkey-disk extract\", and give --force to replace it",
				   block->path);
	if (!replace && best != HOLDS_SAME && (first == HOLDS_JUNK || second == HOLDS_JUNK))
		return pufkey_fail(error,
				   "%s is not blank; if it is the right partition, give --force",
				   block->path);
	for (size_t i = 0; i < COPIES; i++) {
		const size_t copy = (start + i) % COPIES;

		memset(padded, 0, COPY_BYTES);
		memcpy(padded, helper->data, helper->bytes);
		if (block_write(block, copy * COPY_BYTES, padded,
				keep ? RECORDS_OFFSET_BYTES : COPY_BYTES, error) ||
		    block_sync(block, error))
			return -1;
		if (examine(block, copy, padded, helper) != HOLDS_SAME)
			return pufkey_fail(error, "%s did not keep what was written; check the storage",
					   block->path);
	}
	return keep ? 0 : records_write(block, set, error);
}

int partition_store(const char *path, const struct helper_set *set, bool replace,
		    struct pufkey_error *error)
{
	u8 *padded = pufkey_alloc(COPY_BYTES, 1);
	struct block block;
	int ret = block_open(&block, path, true, error);

	if (!ret && block.bytes < COPIES * COPY_BYTES)
		ret = pufkey_fail(error, "%s is too small for two copies; it takes 128 KiB", path);
	ret = ret ?: store(&block, set, replace, padded, error);
	block_close(&block);
	pufkey_free(padded);
	return ret;
}
