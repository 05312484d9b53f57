/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The fleet model for ring oscillators. Documentation/helper-format.rst is
 * its specification.
 *
 *   struct pufkey_model_header
 *   struct pufkey_model_entry, one for each usable coefficient, best first
 *   PUFKEY_CHECK_BYTES bytes: the start of the SHA-256 of all the above
 */
#ifndef _UAPI_PUFKEY_MODEL_H
#define _UAPI_PUFKEY_MODEL_H

/* In a freestanding build, <pufkey/env.h> comes first and has these types. */
#ifndef PUFKEY_PORT
#include <linux/types.h>
#endif

#define PUFKEY_MODEL_MAGIC	"PUFM"
#define PUFKEY_MODEL_VERSION	1
#define PUFKEY_MODEL_MAX_BYTES	65535

/* A window holds a power of two of 32-bit little-endian counters. */
#define PUFKEY_COUNTER_BYTES	4
#define PUFKEY_MIN_OSCILLATORS	64
#define PUFKEY_MAX_OSCILLATORS	2048

/* The unit of an entry's mean and spread is the counts' sum >> this. */
#define PUFKEY_MODEL_SHIFT	30

struct pufkey_model_header {
	__u8 magic[4];
	__u8 version;
	__u8 reserved;
	__le16 oscillators;
	__le16 entries;
	__le16 chips;		/* how many the model was made from */
} __attribute__((packed));

struct pufkey_model_entry {
	__le16 index;		/* Walsh-Hadamard coefficient, never 0 */
	__le32 mean;		/* two's complement */
	__le32 spread;		/* standard deviation between chips */
} __attribute__((packed));

#endif
