// SPDX-License-Identifier: GPL-2.0
#include <openssl/pem.h>

#include "command.h"
#include "commands.h"
#include "identity/keys.h"
#include "subject.h"

/* These say how a read gives the seed, which on a device is the module's business. */
#define OPTS_WITH_HELPER (OPT(MODEL) | OPT(POLICY) | OPT(SALT) | OPTS_READ)

static const struct pufkey_syntax syntax = {
	.synopsis = "[--helper FILE --read READ] [OPTION...]",
	.operands = "NAME",
	.about = "Print as PEM the public key of the identity NAME, or a certificate request.\n"
		 "Without --helper it is this device's, which takes root and the module's key\n"
		 SEED_SPEC ". Of several samples or files, the first is used.\n",
	.examples = "  pufkey identity tls\n"
		    "  pufkey identity --helper helper.bin --read reads/ --csr /CN=board7 tls\n",
	.accepted = OPT(HELPER) | OPT(READ) | OPT(CSR) | OPT(ALGORITHM) | OPTS_WITH_HELPER,
};

static int seed_from_read(struct command *command, u8 seed[LIBPUFKEY_MAX_KEY_BYTES])
{
	struct options *options = &command->options;
	char **operand = options->operand, *files[2];
	size_t bytes;
	int status;

	/* The loaders take them from where "pufkey derive" has them. */
	files[0] = (char *)options->given[OPT_HELPER];
	files[1] = (char *)options->given[OPT_READ];
	options->operand = files;
	status = command_load_helper(command, LIBPUFKEY_SETTING_MODEL, options->given[OPT_MODEL]) ?:
		 command_load_reads(command, 1, 1);
	options->operand = operand;
	if (status)
		return status;
	return command_take(command, libpufkey_derive(command->helper, command->reads,
						      options->settings, SEED_SPEC, seed, &bytes,
						      command_report(command)));
}

static bool print_request(EVP_PKEY *key, const X509_NAME *subject)
{
	X509_REQ *request = X509_REQ_new();
	/* With no digest named, libcrypto takes SHA-256 for P-256. Ed25519 has its own. */
	const bool ok = request && X509_REQ_set_subject_name(request, subject) &&
			X509_REQ_set_pubkey(request, key) &&
			X509_REQ_sign(request, key, NULL) > 0 &&
			PEM_write_X509_REQ(stdout, request);

	X509_REQ_free(request);
	return ok;
}

static int print_identity(struct command *command, enum algorithm algorithm,
			  const X509_NAME *subject)
{
	struct {
		u8 seed[LIBPUFKEY_MAX_KEY_BYTES];
		u8 credential[SECRET_BYTES];
	} secret;
	int status = PUFKEY_EXIT_OK;
	struct pufkey_error error;
	EVP_PKEY *key = NULL;

	if (command->options.given[OPT_HELPER])
		status = seed_from_read(command, secret.seed);
	else if (seed_read(secret.seed, &error))
		status = fail("%s", error.text);
	if (!status &&
	    derive_identity_credential(secret.seed, command->options.operand[0], secret.credential))
		key = derive_key_pair(secret.credential, algorithm);
	memzero_explicit(&secret, sizeof(secret));

	if (!status &&
	    (!key || !(subject ? print_request(key, subject) : PEM_write_PUBKEY(stdout, key))))
		status = fail("libcrypto cannot make or write such a key; check its configuration");
	EVP_PKEY_free(key);
	return status;
}

static int check_and_print(struct command *command)
{
	const struct options *options = &command->options;
	const char *const *given = options->given;
	struct pufkey_error error;
	enum algorithm algorithm;
	X509_NAME *subject = NULL;
	int status;

	if (!identity_name_is_valid(options->operand[0]))
		return usage_error(options, "'%s' is not an identity's name, which has %s",
				   options->operand[0], IDENTITY_NAME_RULE);
	if (!algorithm_parse(&algorithm, given[OPT_ALGORITHM] ?: "p256"))
		return usage_error(options, "--algorithm cannot be '%s': it takes p256 or ed25519",
				   given[OPT_ALGORITHM]);
	if (!given[OPT_HELPER] != !given[OPT_READ])
		return usage_error(options, "give both --helper and --read, or neither");
	for (unsigned int id = 0; id < OPT_COUNT; id++)
		if (OPTS_WITH_HELPER >> id & 1 && given[id] && !given[OPT_HELPER])
			return usage_error(options, "on a device the module has the settings; only --csr and --algorithm work without --helper");
	if (given[OPT_CSR]) {
		subject = subject_parse(given[OPT_CSR], &error);
		if (!subject)
			return usage_error(options, "--csr cannot be '%s': %s", given[OPT_CSR],
					   error.text);
	}
	status = print_identity(command, algorithm, subject);
	X509_NAME_free(subject);
	return status;
}

int cmd_identity(int argc, char **argv)
{
	return command_run(&syntax, check_and_print, argc, argv);
}
