/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * A policy: what the helper files of all boards of one design must share.
 * Documentation/helper-format.rst is its specification.
 */
#ifndef _UAPI_PUFKEY_POLICY_H
#define _UAPI_PUFKEY_POLICY_H

#include "pufkey_helper.h"

#define PUFKEY_POLICY_MAGIC		"PUFP"
#define PUFKEY_POLICY_VERSION		1
/* The same layout, for pairs alone. W is sized for pufkey_self_enroll(). */
#define PUFKEY_POLICY_VERSION2		2
#define PUFKEY_POLICY_NOISE_SCALE	10000

struct pufkey_policy_file {
	__u8 magic[4];
	__u8 version;
	__u8 family;
	__le16 helper_bytes;	/* of W */
	struct pufkey_helper_cells cells;
	/* These three are for enrollment and for people. */
	__le16 noise;		/* that the code is for */
	__le16 strength;
	__le16 chips;		/* that vouched for the window */
	__u8 model_digest[32];	/* zeros for memory */
	__u8 check[PUFKEY_CHECK_BYTES];
} __attribute__((packed));

#endif
