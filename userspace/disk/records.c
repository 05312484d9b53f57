// SPDX-License-Identifier: GPL-2.0
/*
 * A renewal takes one write, to a record that is free or no longer wanted, and
 * nothing points to a record. So a power cut can spoil only that one.
 */
#include "records.h"

#include <openssl/sha.h>

#define RECORD_MAGIC	"pufrenew"
#define RECORD_VERSION	1

/* Every version starts with the magic and the version, and ends with the check. */
struct record {
	u8 magic[8];
	__le16 version;
	__le16 bytes;
	__le32 number;				/* higher in a newer renewal */
	u8 first[SHA256_DIGEST_LENGTH];		/* the digest of the first file */
	u8 file[4016];				/* padded with zeros */
	u8 check[SHA256_DIGEST_LENGTH];		/* the digest of all the above */
};

_Static_assert(sizeof(struct record) == 4096, "a record is one page, with no holes");

/* In the two halves by turns, and 16 KiB apart, as the pages of flash may be that large. */
static const u32 record_offset[KEPT_RENEWALS] = { 32768, 98304, 49152, 114688 };

struct records {
	u8 first[SHA256_DIGEST_LENGTH];
	struct record record[KEPT_RENEWALS];
	bool usable[KEPT_RENEWALS];
	bool has_later_format;
};

static void digest(const void *data, size_t bytes, u8 result[SHA256_DIGEST_LENGTH])
{
	if (!SHA256(data, bytes, result))
		pufkey_no_memory();
}

static bool read_intact(const struct medium *medium, size_t place, struct record *record)
{
	u8 check[SHA256_DIGEST_LENGTH];
	struct pufkey_error ignored;

	/* UBI does not expect a read that starts beyond the end of a volume. */
	if (medium_half_bytes(medium, record_offset[place] / COPY_BYTES) < COPY_BYTES ||
	    medium_read(medium, record_offset[place], record, sizeof(*record), &ignored) ||
	    memcmp(record->magic, RECORD_MAGIC, sizeof(record->magic)) != 0)
		return false;
	digest(record, offsetof(struct record, check), check);
	return !memcmp(check, record->check, sizeof(check));
}

static struct records *read_all(const struct medium *medium, const struct helper_set *set)
{
	struct records *all = pufkey_alloc(1, sizeof(*all));

	if (set->count)
		digest(set->file[0].data, set->file[0].bytes, all->first);
	for (size_t i = 0; i < KEPT_RENEWALS; i++) {
		struct record *record = &all->record[i];

		if (!read_intact(medium, i, record))
			continue;
		all->has_later_format |= le16_to_cpu(record->version) > RECORD_VERSION;
		all->usable[i] = le16_to_cpu(record->version) == RECORD_VERSION && record->bytes &&
				 le16_to_cpu(record->bytes) <= sizeof(record->file) &&
				 (!set->count ||
				  !memcmp(record->first, all->first, sizeof(all->first)));
	}
	return all;
}

/* Takes the oldest usable record out of @all. Returns its place, or -1. */
static int take_oldest(struct records *all, struct helper_file *file)
{
	int oldest = -1;

	for (int i = 0; i < KEPT_RENEWALS; i++)
		if (all->usable[i] && (oldest < 0 || le32_to_cpu(all->record[i].number) <
						     le32_to_cpu(all->record[oldest].number)))
			oldest = i;
	if (oldest < 0)
		return -1;
	all->usable[oldest] = false;
	file->bytes = le16_to_cpu(all->record[oldest].bytes);
	memcpy(file->data, all->record[oldest].file, file->bytes);
	return oldest;
}

void records_read(const struct medium *medium, struct helper_set *set)
{
	struct records *all = read_all(medium, set);

	while (set->count < ARRAY_SIZE(set->file) && take_oldest(all, &set->file[set->count]) >= 0)
		set->count++;
	set->has_later_format = all->has_later_format;
	pufkey_free(all);
}

static int write_record(const struct medium *medium, const struct records *all, size_t place,
			u32 number, const struct helper_file *file, struct pufkey_error *error)
{
	struct record kept, record = {
		.version = cpu_to_le16(RECORD_VERSION),
		.bytes = cpu_to_le16((u16)file->bytes),
		.number = cpu_to_le32(number),
	};

	if (file->bytes > sizeof(record.file))
		return pufkey_fail(error,
				   "a renewal of %zu bytes does not fit in %s, which takes %zu; keep it in a token",
				   file->bytes, medium->block.path, sizeof(record.file));
	memcpy(record.magic, RECORD_MAGIC, sizeof(record.magic));
	memcpy(record.first, all->first, sizeof(record.first));
	memcpy(record.file, file->data, file->bytes);
	digest(&record, offsetof(struct record, check), record.check);
	if (medium_write(medium, record_offset[place], &record, sizeof(record), error))
		return -1;
	if (!read_intact(medium, place, &kept) || memcmp(&kept, &record, sizeof(kept)) != 0)
		return pufkey_fail(error, "%s did not keep what was written; check the storage",
				   medium->block.path);
	return 0;
}

int records_write(const struct medium *medium, const struct helper_set *set,
		  struct pufkey_error *error)
{
	bool stored[1 + KEPT_RENEWALS] = { true }, needed[KEPT_RENEWALS] = {};
	struct helper_file *file = pufkey_alloc(1, sizeof(*file));
	struct records *all = read_all(medium, set);
	size_t spare = 0;
	u32 number = 0;
	int ret = 0;

	for (int place; (place = take_oldest(all, file)) >= 0;) {
		const int index = helper_set_find(set, file);

		number = le32_to_cpu(all->record[place].number);
		if (index >= 0 && !stored[index])
			stored[index] = needed[place] = true;
	}
	if (set->count > 1 && set->file[0].bytes > RECORDS_OFFSET_BYTES)
		ret = pufkey_fail(error, "the first file in %s leaves no room for renewals; use a token",
				  medium->block.path);
	for (size_t i = 1; !ret && i < set->count; i++) {
		if (stored[i])
			continue;
		while (needed[spare])
			spare++;
		ret = write_record(medium, all, spare++, ++number, &set->file[i], error);
	}
	pufkey_free(all);
	pufkey_free(file);
	return ret;
}
