// SPDX-License-Identifier: GPL-2.0
/*
 *   boots MODEL HELPER READ [HELPER READ]...
 *
 * Goes from each helper file and raw read to a key, between marks for tracer.c,
 * and ends the tracer's line with: BACKEND STATUS START_OF_KEY. The model may be
 * empty. With a policy in place of the helper file, the boot enrolls.
 * Each boot is a fork of the same process, so all have the same addresses.
 */
#include <err.h>
#include <fcntl.h>
#include <pufkey/backend.h>
#include <pufkey/bits.h>
#include <pufkey/derive.h>
#include <pufkey/self_enroll.h>
#include <stdio.h>
#include <sys/wait.h>

#include "io/program.h"
#include "marks.h"

struct file {
	u8 data[1 << 16];
	size_t bytes;
};

static struct file model_file, helper_file, window;
static struct pufkey_model model;
static struct pufkey_hash *hash;
static u64 scratch[1 << 18];
static u8 key[64];

static void load(struct file *file, const char *path)
{
	const int fd = open(path, O_RDONLY);
	const ssize_t bytes = fd < 0 ? -1 : read(fd, file->data, sizeof(file->data));

	if (bytes < 0)
		err(PUFKEY_EXIT_NO, "%s", path);
	file->bytes = (size_t)bytes;
	close(fd);
}

static enum pufkey_status reconstruct(struct pufkey_result *result)
{
	static struct pufkey_helper helper;

	if (pufkey_helper_parse(&helper, hash, helper_file.data, helper_file.bytes) ||
	    helper.offset_bytes + helper.window_bytes > window.bytes ||
	    pufkey_reconstruct_bytes(&helper) > sizeof(scratch))
		errx(PUFKEY_EXIT_NO, "the helper file is damaged, or does not fit");
	return pufkey_reconstruct(&helper, model_file.bytes ? &model : NULL, hash,
				  window.data + helper.offset_bytes, scratch, result);
}

/* The seed is from the read, so that it differs from boot to boot too. */
static enum pufkey_status enroll(struct pufkey_result *result)
{
	static struct pufkey_self_enrollment enrollment;
	static struct pufkey_policy policy;

	if (pufkey_policy_parse(&policy, hash, helper_file.data, helper_file.bytes) ||
	    pufkey_self_enroll_init(&enrollment, &policy) ||
	    policy.offset_bytes + policy.window_bytes > window.bytes ||
	    enrollment.scratch_bytes > sizeof(scratch))
		errx(PUFKEY_EXIT_NO, "the policy is not for self-enrollment, or does not fit");
	return pufkey_self_enroll(&enrollment, hash, window.data + policy.offset_bytes, window.data,
				  NULL, scratch, result);
}

static enum pufkey_status boot(void)
{
	static const struct pufkey_key_spec spec = { PUFKEY_KEY_LOGON, "disk", sizeof(key) };
	const bool first = !memcmp(helper_file.data, PUFKEY_POLICY_MAGIC, 4);
	struct pufkey_result result;
	const enum pufkey_status status = first ? enroll(&result) : reconstruct(&result);

	if (!status && pufkey_derive_key(hash, result.root, &spec, key))
		return PUFKEY_CRYPTO_FAILED;
	return status;
}

static void traced_boot(const char *helper_path, const char *read_path)
{
	enum pufkey_status status;

	load(&helper_file, helper_path);
	load(&window, read_path);
	memset(key, 0, sizeof(key));
	mark(MARK_START);
	status = boot();
	mark(MARK_STOP);
	dprintf(STDOUT_FILENO, "%s %s %08x\n", pufkey_backend_name(pufkey_backend_best()),
		pufkey_status_name(status), pufkey_load32(key));
}

int main(int argc, char **argv)
{
	if (argc < 4 || argc % 2)
		errx(PUFKEY_EXIT_USAGE, "give a model, then helper files and reads in turn");
	hash = pufkey_hash_new();
	load(&model_file, argv[1]);
	if (model_file.bytes && pufkey_model_parse(&model, hash, model_file.data, model_file.bytes))
		errx(PUFKEY_EXIT_NO, "%s is no model", argv[1]);

	/* The libraries set themselves up in the first boot, so it is not traced. */
	load(&helper_file, argv[2]);
	load(&window, argv[3]);
	boot();

	for (int i = 2; i < argc; i += 2) {
		int status;

		if (!fork()) {
			traced_boot(argv[i], argv[i + 1]);
			_exit(0);
		}
		if (wait(&status) < 0 || status)
			errx(PUFKEY_EXIT_NO, "the boot from %s crashed", argv[i + 1]);
	}
	return 0;
}
