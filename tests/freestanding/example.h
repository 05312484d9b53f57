/* SPDX-License-Identifier: GPL-2.0 */
/* How firmware gets a key from the core. Documentation/porting.rst explains it. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <pufkey/key_spec.h>

/* example_derive_key() must use no more stack than this. */
#define EXAMPLE_STACK_BYTES 2048

struct example_bytes {
	const u8 *data;
	size_t bytes;
};

struct example_board {
	struct example_bytes helper;	/* may be followed by padding */
	struct example_bytes policy;	/* to enroll under, while there is no helper file */
	struct example_bytes model;	/* empty unless the PUF gives counts */
	struct example_bytes window;	/* the whole PUF, as it was enrolled */
	void *scratch;			/* aligned to 8 bytes */
	size_t scratch_bytes;
};

/*
 * Writes spec->bytes to @key and returns NULL, or returns why there is no key. After an
 * enrollment, @board->helper is the new file. Store it before you use the key.
 */
const char *example_derive_key(struct example_board *board,
			       const struct pufkey_key_spec *spec, u8 *key);

/* Call this next, from the same function, whether or not there was a key. */
void example_wipe_stack(void);

#endif
