/* SPDX-License-Identifier: GPL-2.0 */
/* From the secret S to the root, and from the root to keys. */
#ifndef PUFKEY_DERIVE_H
#define PUFKEY_DERIVE_H

#include <pufkey/hash.h>
#include <pufkey/key_spec.h>
#include <pufkey/status.h>
#include <uapi/pufkey_helper.h>

#define PUFKEY_HKDF_MAX_INFO_BYTES	128
#define PUFKEY_ID_BYTES			16
#define PUFKEY_MAX_SALT_BYTES		128

/* HKDF-SHA-256 (RFC 5869), both halves. Returns 0 on success. */
int pufkey_hkdf(struct pufkey_hash *hash, const u8 *salt, size_t salt_bytes,
		const u8 *input, size_t input_bytes, const u8 *info,
		size_t info_bytes, u8 *out, size_t out_bytes);

/*
 * The values derived from the secret S. The salt is a digest of the helper
 * file.
 */
enum pufkey_secret_use {
	PUFKEY_SECRET_TAG,	/* PUFKEY_TAG_BYTES */
	PUFKEY_SECRET_ROOT,	/* PUFKEY_ROOT_BYTES */
	PUFKEY_SECRET_PAD,	/* PUFKEY_ROOT_BYTES */
};

int pufkey_derive_from_secret(struct pufkey_hash *hash,
			      const u8 digest[PUFKEY_DIGEST_BYTES],
			      const u8 *secret, size_t secret_bytes,
			      enum pufkey_secret_use use, u8 *out);

/* Returns NULL, or what a salt must be. It is text, to fit on a command line. */
const char *pufkey_salt_check(const char *salt);

/*
 * These five return 0 on success. The first replaces @root with the one that
 * goes with @salt, unless that is empty.
 */
int pufkey_derive_salted_root(struct pufkey_hash *hash, const char *salt,
			      u8 root[PUFKEY_ROOT_BYTES]);

int pufkey_derive_key(struct pufkey_hash *hash,
		      const u8 root[PUFKEY_ROOT_BYTES],
		      const struct pufkey_key_spec *spec, u8 *key);

/* Derives an identifier for the root, which is safe to publish. */
int pufkey_derive_id(struct pufkey_hash *hash, const u8 root[PUFKEY_ROOT_BYTES],
		     u8 id[PUFKEY_ID_BYTES]);

/* The key under which secrets are sealed to the root. */
int pufkey_derive_seal_key(struct pufkey_hash *hash,
			   const u8 root[PUFKEY_ROOT_BYTES], u8 *key,
			   size_t bytes);

/* The same for the kernel's trusted keys. */
int pufkey_derive_trusted_key(struct pufkey_hash *hash, const u8 root[PUFKEY_ROOT_BYTES], u8 *key,
			      size_t bytes);

#endif
