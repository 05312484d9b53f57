/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The helper file. Documentation/helper-format.rst is its specification.
 * Version 1 spells its code out:
 *
 *   struct pufkey_helper_header
 *   struct pufkey_helper_extra, one for each extra input
 *   the helper bits W, padded with zeros to a whole byte
 *   sections, by increasing type, but with PUFKEY_SECTION_ROOT last
 *   struct pufkey_helper_trailer
 *
 * Version 2 names a frozen one, and has no mask:
 *
 *   struct pufkey_helper_header2
 *   the helper bits W
 *   the model's ID, for counts
 *   a chosen root under its pad, with PUFKEY_CHOSEN_ROOT
 *   struct pufkey_helper_trailer2
 *
 * Integers are little-endian. Bit i of a string is bit i % 8 of byte i / 8.
 */
#ifndef _UAPI_PUFKEY_HELPER_H
#define _UAPI_PUFKEY_HELPER_H

/* In a freestanding build, <pufkey/env.h> comes first and has these types. */
#ifndef PUFKEY_PORT
#include <linux/types.h>
#endif

#define PUFKEY_HELPER_MAGIC	"PUFK"
#define PUFKEY_HELPER_VERSION	1
#define PUFKEY_HELPER_VERSION2	2
/* A reader of version 1 would take a shorter file for damaged, and not for newer. */
#define PUFKEY_HELPER_MIN_BYTES	52
#define PUFKEY_HELPER_MAX_BYTES	65535

#define PUFKEY_MIN_MEMORY	6
#define PUFKEY_MAX_MEMORY	15
#define PUFKEY_MIN_SECRET_BITS	128
#define PUFKEY_MAX_SECRET_BITS	512
#define PUFKEY_MAX_OUTPUTS	4
#define PUFKEY_MAX_WIDTH	32
#define PUFKEY_MAX_EXTRAS	(PUFKEY_MAX_WIDTH - 1)
#define PUFKEY_MAX_LIST		64
#define PUFKEY_MAX_PAIR_SHIFT	10
#define PUFKEY_MIN_WINDOW_BYTES	32
#define PUFKEY_MAX_WINDOW_BYTES	32768
#define PUFKEY_MAX_OFFSET_BYTES	(1U << 30)

#define PUFKEY_ROOT_BYTES	32
#define PUFKEY_TAG_BYTES	16
#define PUFKEY_TAG2_BYTES	12
#define PUFKEY_CHECK_BYTES	4
#define PUFKEY_MODEL_ID_BYTES	4

/* The unit of noise_floor and noise_limit is 1 / PUFKEY_NOISE_SCALE. */
#define PUFKEY_NOISE_SCALE	512

enum pufkey_front_end {
	PUFKEY_FRONT_PAIRS = 1,		/* memory cells, two to a bit */
	PUFKEY_FRONT_CELLS = 2,		/* memory cells, one to a bit */
	PUFKEY_FRONT_COUNTS = 3,	/* ring-oscillator counters */
};

/* A label for people: reconstruction uses the code in the file. */
enum pufkey_profile_id {
	PUFKEY_PROFILE_CUSTOM = 0,
	PUFKEY_PROFILE_SRAM = 1,
	PUFKEY_PROFILE_RO = 2,
	PUFKEY_PROFILE_PAPER_384_8 = 3,
	PUFKEY_PROFILE_PAPER_384_11 = 4,
	PUFKEY_PROFILE_PAPER_512_8 = 5,
	PUFKEY_PROFILE_PAPER_512_11 = 6,
	PUFKEY_PROFILE_COMPACT = 7,
	/* These two are of version 2, in which the family stands for them. */
	PUFKEY_PROFILE_SRAM_COMPACT = 8,
	PUFKEY_PROFILE_RO_COMPACT = 9,
};

struct pufkey_helper_header {
	__u8 magic[4];
	__u8 version;
	__u8 profile;
	__le16 file_bytes;
	__le32 offset_bytes;	/* of the part in use, in the window */
	__le16 window_bytes;	/* of the part in use; a multiple of 8 */
	__u8 front_end;
	__u8 pair_shift;	/* a pair's cells are 1 << pair_shift apart */
	__le16 secret_bits;	/* a multiple of 8 */
	__u8 memory;
	__u8 width;		/* PUF bits for each secret bit */
	__u8 extras;
	__u8 list_size;		/* candidates to try against the tag */
	__u8 noise_floor;	/* the quantizer's distortion */
	__u8 noise_limit;	/* distortion and noise that the code is for */
	__le16 generators[PUFKEY_MAX_OUTPUTS];	/* unused ones are zero */
} __attribute__((packed));

/*
 * The input is free in @count steps, spread evenly. With a count of zero, a
 * string of secret_bits bits follows and marks those steps.
 */
struct pufkey_helper_extra {
	__le32 output;
	__le16 state;
	__le16 count;
} __attribute__((packed));

enum pufkey_section_type {
	PUFKEY_SECTION_MASK = 1,	/* the pairs or coefficients in use */
	PUFKEY_SECTION_MODEL = 2,	/* start of the fleet model's digest */
	PUFKEY_SECTION_ROOT = 3,	/* a chosen root, under a pad */
	/* A reader skips unknown types from here up, and refuses those below. */
	PUFKEY_SECTION_OPTIONAL = 128,
};

struct pufkey_helper_section {
	__u8 type;
	__le16 bytes;		/* of the payload that follows */
} __attribute__((packed));

struct pufkey_helper_trailer {
	__u8 tag[PUFKEY_TAG_BYTES];
	/* Unkeyed: it tells a damaged file from another device's, no more. */
	__u8 check[PUFKEY_CHECK_BYTES];
} __attribute__((packed));

enum pufkey_family_id {
	PUFKEY_FAMILY_PAIRS = 1,
	PUFKEY_FAMILY_COUNTS = 2,
	PUFKEY_FAMILY_FAR_PAIRS = 3,	/* the first one's codes, on cells further apart */
	PUFKEY_CHOSEN_ROOT = 128,	/* a flag beside the family */
};

/* The cells in use, and the code Cs on them. */
struct pufkey_helper_cells {
	__le32 offset_bytes;
	__le16 puf_bits;	/* pairs, or coefficients */
	__u8 secret_bytes;
	__u8 shift;		/* log2 of a pair's distance, or of the oscillators */
} __attribute__((packed));

struct pufkey_helper_header2 {
	__u8 magic[4];
	__u8 version;
	__u8 family;
	__le16 file_bytes;
	struct pufkey_helper_cells cells;
	__u8 noise_floor;
	__u8 noise_limit;
} __attribute__((packed));

struct pufkey_helper_trailer2 {
	__u8 tag[PUFKEY_TAG2_BYTES];
	__u8 check[PUFKEY_CHECK_BYTES];
} __attribute__((packed));

#endif
