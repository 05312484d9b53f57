/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A receipt is a recovery key, encrypted to the maker with RSA-OAEP and SHA-256.
 * The plaintext is "KEY VOLUME-UUID DEVICE-ID", so that nobody can pass off one
 * device's receipt as another's.
 */
#ifndef PUFKEY_DISK_RECEIPT_H
#define PUFKEY_DISK_RECEIPT_H

#include <openssl/evp.h>

#include "disk.h"

#define RECEIPT_PEM_NAME "PUFKEY RECEIPT"

struct recovery {
	char key[72];		/* eight groups of eight hex digits, with hyphens */
	char volume[37];
	char device[33];
};

struct receipt {
	size_t bytes;
	u8 data[2048];		/* for the largest RSA key that libcrypto takes */
};

/* Each returns NULL with @error set. */
EVP_PKEY *maker_public_key(const char *path, struct pufkey_error *error);
EVP_PKEY *maker_private_key(const char *path, struct pufkey_error *error);

/* Draws @recovery's key. The caller has filled in the rest. */
int receipt_make(struct receipt *receipt, struct recovery *recovery, EVP_PKEY *maker,
		 struct pufkey_error *error);
int receipt_open(const struct receipt *receipt, struct recovery *recovery, EVP_PKEY *maker,
		 struct pufkey_error *error);

/* As PEM, on standard output. Returns once a terminal has sent it. */
int receipt_print(const struct receipt *receipt, const struct recovery *recovery,
		  struct pufkey_error *error);

/* The last one that was printed in a console's log. @maker tells how long it is. */
int receipt_from_log(struct receipt *receipt, const char *path, EVP_PKEY *maker,
		     struct pufkey_error *error);

#endif
