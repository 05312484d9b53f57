// SPDX-License-Identifier: GPL-2.0
#include "commands.h"
#include "job.h"
#include "report.h"

static const struct syntax syntax = {
	.synopsis = "[OPTION...] HELPER READ TYPE:NAME:BYTES",
	.about = "Print in hex the key that the module installs for TYPE:NAME:BYTES. TYPE is\n"
		 "logon, user or fscrypt-provisioning. Of several samples or files, the first\n"
		 "is used.\n",
	.examples = "  pufkey derive helper.bin read.bin logon:disk:64\n",
	.options = OPT(MODEL) | OPTS_READ,
	.min_operands = 3,
	.max_operands = 3,
};

static int print_key(const struct pufkey_device *device,
		     const struct pufkey_read *read,
		     const struct pufkey_key_spec *spec)
{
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
	return status ? fail("%s: no key: %s", read->name, pufkey_status_text(status)) :
			PUFKEY_EXIT_OK;
}

static int derive(struct job *job)
{
	const char *text = job->options.operand[2];
	struct pufkey_key_spec spec;
	const char *fault = pufkey_key_spec_parse(&spec, text, strlen(text));

	if (fault)
		return usage_error(&job->options, "'%s': %s", text, fault);
	if (job_load_device(job, job->options.given[OPT_MODEL]) ||
	    job_load_reads(job, 1, 1))
		return PUFKEY_EXIT_NO;
	return print_key(&job->device, &job->reads.read[0], &spec);
}

int cmd_derive(int argc, char **argv)
{
	return job_run(&syntax, derive, argc, argv);
}
