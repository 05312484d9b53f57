/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * A sealed secret. Documentation/consumers.rst is its specification.
 *
 *   struct pufkey_blob_header, authenticated
 *   the secret, encrypted with AES-256-GCM under the seal key
 *   PUFKEY_BLOB_TAG_BYTES of tag
 */
#ifndef _UAPI_PUFKEY_BLOB_H
#define _UAPI_PUFKEY_BLOB_H

#include <linux/types.h>

#define PUFKEY_BLOB_VERSION	1
#define PUFKEY_BLOB_NONCE_BYTES	12
#define PUFKEY_BLOB_TAG_BYTES	16

/* The type of key that the secret may become. */
enum pufkey_blob_type {
	PUFKEY_BLOB_LOGON = 1,
	PUFKEY_BLOB_FSCRYPT = 2,
	PUFKEY_BLOB_USER = 3,
	PUFKEY_BLOB_TRUSTED = 4,	/* under a seal key of its own */
};

struct pufkey_blob_header {
	__u8 version;
	__u8 type;
	__le16 secret_bytes;
	__u8 nonce[PUFKEY_BLOB_NONCE_BYTES];
} __attribute__((packed));

#endif
