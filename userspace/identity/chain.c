// SPDX-License-Identifier: GPL-2.0
#include "chain.h"

#include <err.h>
#include <errno.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <stdbool.h>

/* The first place is kept for the first certificate of @key. Returns false if there was no room. */
static bool take(struct chain *chain, X509 *certificate, const EVP_PKEY *key)
{
	const bool own = EVP_PKEY_eq(X509_get0_pubkey(certificate), key) == 1;

	if (own && !chain->certificate[0]) {
		chain->certificate[0] = certificate;
	} else if (!own && chain->count <= MAX_ISSUERS) {
		chain->certificate[chain->count++] = certificate;
	} else {
		X509_free(certificate);
		return own;
	}
	return true;
}

/* Each returns whether it took all that the file has. */
static bool read_pem(struct chain *chain, FILE *file, const EVP_PKEY *key)
{
	bool whole = true;

	for (X509 *certificate; (certificate = PEM_read_X509(file, NULL, NULL, NULL));)
		whole &= take(chain, certificate, key);
	return whole && ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
}

static bool read_der(struct chain *chain, FILE *file, const EVP_PKEY *key)
{
	bool whole = true;

	for (int next; (next = getc(file)) != EOF;) {
		X509 *certificate = ungetc(next, file) == next ? d2i_X509_fp(file, NULL) : NULL;

		if (!certificate)
			return false;
		whole &= take(chain, certificate, key);
	}
	return whole;
}

static bool is_empty(const struct chain *chain)
{
	return !chain->certificate[0] && chain->count == 1;
}

void chain_load(struct chain *chain, const char *path, const EVP_PKEY *key)
{
	FILE *file = fopen(path, "re");
	bool whole;

	*chain = (struct chain){};
	if (!file) {
		if (errno != ENOENT)
			warn("serving no certificate: everyone must be able to read %s", path);
		return;
	}
	chain->count = 1;
	whole = read_pem(chain, file, key);
	if (is_empty(chain) && !fseek(file, 0, SEEK_SET))
		whole = read_der(chain, file, key);
	fclose(file);
	ERR_clear_error();

	if (is_empty(chain))
		warnx("serving no certificate: %s holds none, in PEM or DER; replace it", path);
	else if (!chain->certificate[0])
		warnx("serving no certificate: %s is for another key; check the device, the salt, the name and the algorithm",
		      path);
	else if (!whole)
		warnx("serving only a part of %s: it has a damaged certificate, or more than %d issuers; replace it",
		      path, MAX_ISSUERS);
	if (!chain->certificate[0])
		chain_free(chain);
}

void chain_free(struct chain *chain)
{
	while (chain->count)
		X509_free(chain->certificate[--chain->count]);
}
