/* SPDX-License-Identifier: GPL-2.0 */
/* The certificates that a token serves. */
#ifndef PUFKEY_IDENTITY_CHAIN_H
#define PUFKEY_IDENTITY_CHAIN_H

#include <openssl/x509.h>

#define MAX_ISSUERS 8

/* The identity's own certificate, and then those of its issuers. */
struct chain {
	struct x509_st *certificate[1 + MAX_ISSUERS];
	size_t count;
};

/*
 * Reads PEM or DER, in any order. @chain is empty if there is no such file, or,
 * with a warning, if none of its certificates is for @key.
 */
void chain_load(struct chain *chain, const char *path, const EVP_PKEY *key);
void chain_free(struct chain *chain);

#endif
