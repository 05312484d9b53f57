// SPDX-License-Identifier: GPL-2.0
/*
 * First boot: enroll, and turn a blank volume into an encrypted copy of the seed.
 *
 * The seed is only read, and the header is built in memory. The volume's first
 * block, which marks it as blank, is the last to be written. Until then a power
 * cut loses nothing, and the next boot starts afresh with new keys. If that one
 * write is torn, the mark is gone and LUKS2's second header stands in.
 *
 * Only the mark leads here. No damage to a volume can look like it.
 */
#include "first_boot.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "entropy.h"
#include "header.h"
#include "io/file.h"
#include "lib/base/hex.h"
#include "module.h"
#include "receipt.h"
#include "report.h"
#include "seal.h"
#include "slots.h"
#include "volume.h"

/* For each copy of the header: room for many tokens. LUKS2's default is a quarter of it. */
#define METADATA_BYTES		65536
/* The most that the module takes through sysfs. */
#define MAX_HELPER_BYTES	4096
#define DIGEST_TEXT_BYTES	(2 * SHA256_DIGEST_LENGTH + 1)
#define DISK_SLOT		0
#define RECOVERY_SLOT		1

static const char blank_mark[SEAL_SECTOR_BYTES] = "pufkey blank volume 1\n";

struct work {
	struct libpufkey_settings *settings;
	EVP_PKEY *maker;
	struct helper_file helper;
	struct volume_keys keys;
	struct recovery recovery;
	struct receipt receipt;
	struct located seed;
	struct header header;
};

bool first_boot_is_due(const struct block *device)
{
	char start[sizeof(blank_mark)];
	struct pufkey_error unread;

	block_forget(device);
	return !block_read(device, 0, start, sizeof(start), &unread) &&
	       !memcmp(start, blank_mark, sizeof(start));
}

/* What would fail on every device. @policy is the library's description of it. */
static int check_policy(const struct first_boot *plan, const struct libpufkey_report *policy,
			const char *model_digest, struct pufkey_error *error)
{
	const char *wanted = libpufkey_report_text(policy, "model_digest");
	const unsigned long long bytes = libpufkey_report_integer(policy, "offset_bytes") +
					 libpufkey_report_integer(policy, "window_bytes");

	if (wanted && !plan->model)
		return pufkey_fail(error, "%s is for ring oscillators; give its fleet model with --model",
				   plan->policy);
	if (!wanted && plan->model)
		return pufkey_fail(error, "%s is for memory, which has no model; leave out --model",
				   plan->policy);
	if (wanted && strcmp(wanted, model_digest) != 0)
		return pufkey_fail(error, "%s names another fleet model; give the one that it was made with",
				   plan->policy);
	if (plan->window_bytes && plan->window_bytes < bytes)
		return pufkey_fail(error,
				   "%s needs a window of %llu bytes or more; give the window that it was made for",
				   plan->policy, bytes);
	if (libpufkey_report_integer(policy, "helper_file_bytes") > MAX_HELPER_BYTES)
		return pufkey_fail(error,
				   "the helper files of %s are too long for a token; make it with --max-bytes %d",
				   plan->policy, MAX_HELPER_BYTES);
	return 0;
}

/* Leaves the library's description of the file in @report, for the caller to free. */
static int load_setting(struct work *work, const char *name, const char *path,
			char digest[DIGEST_TEXT_BYTES], struct libpufkey_report **report,
			struct pufkey_error *error)
{
	u8 binary[SHA256_DIGEST_LENGTH] = {};
	enum libpufkey_result result;
	size_t bytes;
	u8 *data;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &data, &bytes, error))
		return -1;
	result = libpufkey_settings_load(work->settings, name, path, data, bytes, report);
	SHA256(data, bytes, binary);
	pufkey_hex(digest, binary, sizeof(binary));
	pufkey_free(data);
	if (!result)
		return 0;
	report_end(result, *report, error);
	*report = NULL;
	return -1;
}

static int load_files(struct work *work, const struct first_boot *plan, struct pufkey_error *error)
{
	struct libpufkey_report *policy = NULL, *model = NULL;
	char digest[DIGEST_TEXT_BYTES];
	int ret;

	work->settings = libpufkey_settings_new();
	if (!work->settings || libpufkey_settings_set(work->settings, "format", "raw", NULL))
		pufkey_no_memory();
	work->maker = maker_public_key(plan->maker, error);
	if (!work->maker)
		return -1;
	ret = load_setting(work, "policy", plan->policy, digest, &policy, error);
	if (!ret && plan->model)
		ret = load_setting(work, "model", plan->model, digest, &model, error);
	ret = ret ?: check_policy(plan, policy, digest, error);
	libpufkey_report_free(policy);
	libpufkey_report_free(model);
	return ret;
}

static int find_seed(struct work *work, const struct seed *seed, const struct located *device,
		     struct pufkey_error *error)
{
	if (device->block.bytes < SEAL_HEADER_BYTES + seed->bytes)
		return pufkey_fail(error, "the seed does not fit into the volume; make that larger");
	return locate_beside(&work->seed, seed->name, device, error) ?:
	       seed_check(seed, &work->seed.block, error);
}

/* The read stays in this process, which wipes it. */
static int enroll(struct work *work, struct pufkey_error *error)
{
	struct libpufkey_reads *reads;
	struct libpufkey_report *report;
	enum libpufkey_result result;
	const void *file;
	size_t bytes;
	u8 *raw;

	puts("pufkey: first boot: enrolling");
	if (module_start(error))
		return -1;
	if (pufkey_file_read(MODULE_SYSFS "raw", PUFKEY_MAX_FILE_BYTES, &raw, &bytes, error)) {
		char message[512];

		return pufkey_fail(error,
				   "the module offers no read; that takes the initramfs, a policy, pufkey.provision and no helper file. It says: %s",
				   module_read("message", message, sizeof(message)));
	}
	entropy_reseed();
	reads = libpufkey_reads_new();
	if (!reads)
		pufkey_no_memory();
	result = libpufkey_reads_add(reads, 0, "the window", raw, bytes, work->settings, &report);
	pufkey_free(raw);
	if (!result) {
		libpufkey_report_free(report);
		result = libpufkey_enroll(reads, work->settings, &report);
	}
	libpufkey_reads_free(reads);
	if (!result) {
		file = libpufkey_report_data(report, "file", &work->helper.bytes);
		memcpy(work->helper.data, file, work->helper.bytes);
	}
	return report_end(result, report, error);
}

/* The key is the module's own reconstruction, under the policy that it enforces. */
static int prove(struct work *work, struct pufkey_error *error)
{
	if (module_give(&work->helper, error) || module_disk_key(work->keys.disk, error))
		return -1;
	module_read("id", work->recovery.device, sizeof(work->recovery.device));
	printf("pufkey: first boot: this is device %s\n", work->recovery.device);
	return 0;
}

static int format(struct work *work, const char *device, struct pufkey_error *error)
{
	struct crypt_params_luks2 params = {
		.pbkdf = &volume_fast_hash,
		.sector_size = SEAL_SECTOR_BYTES,
	};
	struct crypt_device *volume;
	int ret;

	if (getentropy(work->keys.volume, sizeof(work->keys.volume)))
		return pufkey_fail(error, "there are no random numbers: %s", strerror(errno));
	if (header_make(&work->header, device, error))
		return -1;
	volume = work->header.volume;
	ret = crypt_set_data_offset(volume, SEAL_HEADER_BYTES / SEAL_SECTOR_BYTES) ?:
	      crypt_set_metadata_size(volume, METADATA_BYTES, 0) ?:
	      crypt_format(volume, CRYPT_LUKS2, DISK_CIPHER, DISK_MODE, NULL,
			   (const char *)work->keys.volume, sizeof(work->keys.volume), &params);
	if (ret)
		return pufkey_fail(error, "cannot make a header for %s: %s", device, strerror(-ret));
	snprintf(work->recovery.volume, sizeof(work->recovery.volume), "%s", crypt_get_uuid(volume));
	return 0;
}

static int add_slot(struct work *work, int slot, const void *passphrase, size_t bytes,
		    struct pufkey_error *error)
{
	struct crypt_device *volume = work->header.volume;
	int ret = crypt_keyslot_add_by_volume_key(volume, slot, (const char *)work->keys.volume,
						  sizeof(work->keys.volume), passphrase, bytes);

	if (ret >= 0)
		ret = crypt_activate_by_passphrase(volume, NULL, slot, passphrase, bytes, 0);
	return ret < 0 ? pufkey_fail(error, "cannot add a key slot: %s", strerror(-ret)) : 0;
}

static int add_keys(struct work *work, struct pufkey_error *error)
{
	return volume_prepare(work->header.volume, error) ?:
	       receipt_make(&work->receipt, &work->recovery, work->maker, error) ?:
	       add_slot(work, DISK_SLOT, work->keys.disk, sizeof(work->keys.disk), error) ?:
	       add_slot(work, RECOVERY_SLOT, work->recovery.key, strlen(work->recovery.key), error);
}

static int add_tokens(struct work *work, struct pufkey_error *error)
{
	struct crypt_device *volume = work->header.volume;
	u8 seal[SEAL_BYTES];
	const struct token_field fields[] = {
		{ "seal", seal, sizeof(seal) },
		{ "receipt", work->receipt.data, work->receipt.bytes },
		{}
	};

	if (volume_set_helper(volume, DISK_SLOT, &work->helper, error) < 0 ||
	    slots_mend(volume, work->keys.disk, error) ||
	    seal_make(&work->keys, seal, error) ||
	    volume_set_token(volume, SEAL_TOKEN_TYPE, -1, fields, error) < 0)
		return -1;
	/* As every boot will. */
	return seal_check_layout(volume, error) ?: seal_unlock(volume, &work->keys, error);
}

/* The copy takes minutes, in which the disk may have been taken out or written. */
static int still_blank(const struct block *device, struct pufkey_error *error)
{
	if (!first_boot_is_due(device))
		return pufkey_fail(error,
				   "%s is no longer marked as blank, so its header is left as it is; boot again",
				   device->path);
	return 0;
}

/* Before the commit, so that no volume exists whose receipt was not handed out. */
static int hand_out(const struct work *work, struct pufkey_error *error)
{
	puts("pufkey: first boot: keep this receipt, which holds the recovery key");
	return receipt_print(&work->receipt, &work->recovery, error);
}

static int commit(const struct work *work, const struct block *device, struct pufkey_error *error)
{
	const size_t first = HEADER_BLOCK_BYTES, rest = SEAL_HEADER_BYTES - first;
	u8 *header = pufkey_alloc(SEAL_HEADER_BYTES, 1);
	struct block block;
	const int ret = block_open(&block, device->path, true, error) ?:
			block_read(&work->header.memory, 0, header, SEAL_HEADER_BYTES, error) ?:
			still_blank(device, error) ?:
			hand_out(work, error) ?:
			block_write(&block, first, header + first, rest, error) ?:
			block_sync(&block, error) ?:
			block_write(&block, 0, header, first, error) ?:
			block_sync(&block, error);

	block_close(&block);
	pufkey_free(header);
	if (!ret)
		puts("pufkey: first boot: done");
	return ret;
}

static int finish(struct work *work, int ret)
{
	header_free(&work->header);
	block_close(&work->seed.block);
	EVP_PKEY_free(work->maker);
	libpufkey_settings_free(work->settings);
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
			    prove(work, error) ?:
			    format(work, device->path, error) ?:
			    add_keys(work, error) ?:
			    seed_copy(&plan->seed, &work->seed.block, work->header.volume,
				      work->keys.volume, error) ?:
			    add_tokens(work, error) ?:
			    commit(work, &device->block, error));
}
