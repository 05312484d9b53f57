// SPDX-License-Identifier: GPL-2.0
#include "commands.h"
#include "job.h"
#include "report.h"

static const struct syntax syntax = {
	.synopsis = "[OPTION...] HELPER READ TYPE:NAME:BYTES",
	.about = "Print in hex the key that the module installs for TYPE:NAME:BYTES. TYPE is\n"
		 "logon, user or fscrypt-provisioning. Of several samples or files, the first\n"
		 "is used.\n",
	.examples = "  pufkey derive helper.bin read.bin logon:disk:64\n"
		    "  pufkey derive --window 0x938000+4096 helper.bin bank.log user:app:32\n",
	.options = OPT(MODEL) | OPTS_READ,
	.min_operands = 3,
	.max_operands = 3,
};

static int print_key(struct job *job, const struct pufkey_key_spec *spec)
{
	const struct pufkey_device *device = &job->device;
	const struct pufkey_read *read = &job->reads.read[0];
	struct {
		struct pufkey_result result;
		u8 key[PUFKEY_MAX_KEY_BYTES];
		char text[2 * PUFKEY_MAX_KEY_BYTES + 1];
	} secret;
	enum pufkey_status status;

	status = pufkey_recover(&device->helper, device->model, device->hash, read,
				&secret.result);
	if (!status && pufkey_derive_key(device->hash, secret.result.root, spec,
					 secret.key))
		status = PUFKEY_CRYPTO_FAILED;
	if (!status) {
		/* A buffer would keep a copy. */
		setvbuf(stdout, NULL, _IONBF, 0);
		puts(hex(secret.text, secret.key, spec->bytes));
	}
	memzero_explicit(&secret, sizeof(secret));
	if (!status)
		return PUFKEY_EXIT_OK;
	job_suspect_window(job, read);
	return fail("%s: no key: %s", read->name, pufkey_status_text(status));
}

static int derive(struct job *job)
{
	const char *text = job->options.operand[2];
	struct pufkey_key_spec spec;
	const char *fault = pufkey_key_spec_parse(&spec, text, strlen(text));
	struct pufkey_error error;

	if (fault)
		return usage_error(&job->options, "'%s': %s", text, fault);
	if (job_load_device(job, job->options.given[OPT_MODEL]) ||
	    job_load_dumps(job, 1, 1))
		return PUFKEY_EXIT_NO;
	if (pufkey_reads_narrow(&job->reads, &job->options.placement, &error))
		return fail("%s", error.text);
	return print_key(job, &spec);
}

int cmd_derive(int argc, char **argv)
{
	return job_run(&syntax, derive, argc, argv);
}
