// SPDX-License-Identifier: GPL-2.0
#include "enroller.h"

#include <openssl/sha.h>
#include <unistd.h>

#include "io/file.h"
#include "lib/base/hex.h"
#include "module.h"
#include "report.h"

/* The most that the module takes through sysfs. */
#define MAX_HELPER_BYTES	4096
#define DIGEST_TEXT_BYTES	(2 * SHA256_DIGEST_LENGTH + 1)
#define RAW_DEVICE		"/dev/pufkey-raw"

/* @policy is the library's description of it. */
static int check_policy(const struct enroll_plan *plan, const struct libpufkey_report *policy,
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
static int load_setting(struct enroller *enroller, const char *name, const char *path,
			char digest[DIGEST_TEXT_BYTES], struct libpufkey_report **report,
			struct pufkey_error *error)
{
	u8 binary[SHA256_DIGEST_LENGTH] = {};
	enum libpufkey_result result;
	size_t bytes;
	u8 *data;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &data, &bytes, error))
		return -1;
	result = libpufkey_settings_load(enroller->settings, name, path, data, bytes, report);
	SHA256(data, bytes, binary);
	pufkey_hex(digest, binary, sizeof(binary));
	pufkey_free(data);
	if (!result)
		return 0;
	report_end(result, *report, error);
	*report = NULL;
	return -1;
}

int enroller_load(struct enroller *enroller, const struct enroll_plan *plan,
		  struct pufkey_error *error)
{
	struct libpufkey_report *policy = NULL, *model = NULL;
	char digest[DIGEST_TEXT_BYTES];
	int ret;

	enroller->settings = libpufkey_settings_new();
	if (!enroller->settings || libpufkey_settings_set(enroller->settings, "format", "raw", NULL))
		pufkey_no_memory();
	ret = load_setting(enroller, "policy", plan->policy, digest, &policy, error);
	if (!ret && plan->model)
		ret = load_setting(enroller, "model", plan->model, digest, &model, error);
	ret = ret ?: check_policy(plan, policy, digest, error);
	libpufkey_report_free(policy);
	libpufkey_report_free(model);
	return ret;
}

/* The device is better than the file in sysfs, which frees its copy unwiped. */
static int take_read(u8 **raw, size_t *bytes, struct pufkey_error *error)
{
	const char *path = access(RAW_DEVICE, F_OK) ? MODULE_SYSFS "raw" : RAW_DEVICE;
	char message[512];

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, raw, bytes, error))
		return pufkey_fail(error,
				   "the module offers no read; that takes the initramfs, a policy, pufkey.provision and no helper file. It says: %s",
				   module_read("message", message, sizeof(message)));
	return 0;
}

/* The read stays in this process, which wipes it. */
static int enroll_here(const struct libpufkey_settings *settings, struct helper_file *helper,
		       struct pufkey_error *error)
{
	struct libpufkey_reads *reads;
	struct libpufkey_report *report;
	enum libpufkey_result result;
	const void *file;
	size_t bytes;
	u8 *raw;

	if (take_read(&raw, &bytes, error))
		return -1;
	reads = libpufkey_reads_new();
	if (!reads)
		pufkey_no_memory();
	result = libpufkey_reads_add(reads, 0, "the window", raw, bytes, settings, &report);
	pufkey_free(raw);
	if (!result) {
		libpufkey_report_free(report);
		result = libpufkey_enroll(reads, settings, &report);
	}
	libpufkey_reads_free(reads);
	if (!result) {
		file = libpufkey_report_data(report, "file", &helper->bytes);
		memcpy(helper->data, file, helper->bytes);
	}
	return report_end(result, report, error);
}

int enroller_run(const struct enroller *enroller, struct helper_file *helper,
		 struct pufkey_error *error)
{
	/* The key is the module's own reconstruction, under the policy that it enforces. */
	return module_start(error) ?:
	       enroll_here(enroller->settings, helper, error) ?:
	       module_give(helper, error);
}

void enroller_free(struct enroller *enroller)
{
	libpufkey_settings_free(enroller->settings);
}
