// SPDX-License-Identifier: GPL-2.0
#include "enroller.h"

#include <openssl/sha.h>
#include <pufkey/policy.h>

#include "io/file.h"
#include "module.h"
#include "report.h"

/* The most that the module takes through sysfs. */
#define MAX_HELPER_BYTES	4096

/* Returns the file's contents, for the caller to free, or NULL if the library refuses it. */
static u8 *load_setting(struct enroller *enroller, const char *name, const char *path,
			size_t *bytes, struct pufkey_error *error)
{
	struct libpufkey_report *report;
	enum libpufkey_result result;
	u8 *data;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &data, bytes, error))
		return NULL;
	result = libpufkey_settings_load(enroller->settings, name, path, data, *bytes, &report);
	if (!report_end(result, report, error))
		return data;
	pufkey_free(data);
	return NULL;
}

static int load_policy(struct enroller *enroller, const char *path, struct pufkey_policy *policy,
		       struct pufkey_error *error)
{
	size_t bytes;
	u8 *data = load_setting(enroller, "policy", path, &bytes, error);
	struct pufkey_hash *hash;
	bool parsed;

	if (!data)
		return -1;
	hash = pufkey_hash_new();
	parsed = hash && !pufkey_policy_parse(policy, hash, data, bytes);
	pufkey_hash_free(hash);
	pufkey_free(data);
	return parsed ? 0 : pufkey_fail(error, "%s is not a policy; see \"pufkey inspect\"", path);
}

static int load_model(struct enroller *enroller, const struct enroll_plan *plan,
		      const struct pufkey_policy *policy, struct pufkey_error *error)
{
	const bool wanted = policy->front_end == PUFKEY_FRONT_COUNTS;
	u8 digest[SHA256_DIGEST_LENGTH] = {};
	size_t bytes;
	u8 *data;

	if (wanted && !plan->model)
		return pufkey_fail(error, "%s is for ring oscillators; give its fleet model with --model",
				   plan->policy);
	if (!wanted && plan->model)
		return pufkey_fail(error, "%s is for memory, which has no model; leave out --model",
				   plan->policy);
	if (!wanted)
		return 0;
	data = load_setting(enroller, "model", plan->model, &bytes, error);
	if (!data)
		return -1;
	SHA256(data, bytes, digest);
	pufkey_free(data);
	if (memcmp(digest, policy->model_digest, sizeof(digest)) != 0)
		return pufkey_fail(error, "%s names another fleet model; give the one that it was made with",
				   plan->policy);
	return 0;
}

static int check_sizes(const struct enroll_plan *plan, const struct pufkey_policy *policy,
		       struct pufkey_error *error)
{
	const size_t window_bytes = policy->offset_bytes + policy->window_bytes;
	const size_t file_bytes = policy->shape.helper_bytes +
				  pufkey_helper_overhead(pufkey_family(policy->shape.family), false);

	if (plan->window_bytes && plan->window_bytes < window_bytes)
		return pufkey_fail(error,
				   "%s needs a window of %zu bytes or more; give the window that it was made for",
				   plan->policy, window_bytes);
	if (file_bytes > MAX_HELPER_BYTES)
		return pufkey_fail(error,
				   "the helper files of %s are too long for a token; make it with --max-bytes %d",
				   plan->policy, MAX_HELPER_BYTES);
	return 0;
}

int enroller_load(struct enroller *enroller, const struct enroll_plan *plan,
		  struct pufkey_error *error)
{
	struct pufkey_policy policy;

	enroller->settings = libpufkey_settings_new();
	if (!enroller->settings || libpufkey_settings_set(enroller->settings, "format", "raw", NULL))
		pufkey_no_memory();
	if (load_policy(enroller, plan->policy, &policy, error))
		return -1;
	enroller->in_module = policy.self_enroll;
	return load_model(enroller, plan, &policy, error) ?: check_sizes(plan, &policy, error);
}

static int take_read(u8 **raw, size_t *bytes, struct pufkey_error *error)
{
	char message[512];

	if (pufkey_file_read(module_raw_path(), PUFKEY_MAX_FILE_BYTES, raw, bytes, error))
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
	if (enroller->in_module)
		return module_enroll(helper, error);
	/* The key is the module's own reconstruction, under the policy that it enforces. */
	return module_start(error) ?:
	       enroll_here(enroller->settings, helper, error) ?:
	       module_give(helper, error);
}

void enroller_free(struct enroller *enroller)
{
	libpufkey_settings_free(enroller->settings);
}
