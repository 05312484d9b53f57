/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The constant-time soft-input decoder for the subcode Cs (see code.h).
 *
 * A soft value is positive for a 0, negative for a 1, and zero when erased.
 * The magnitudes in one step sum to at most the code's width, or in format 2 to
 * at most 127. The decoder takes any memory from 4 up, and any number of steps
 * from the memory up.
 */
#ifndef PUFKEY_WAVA_H
#define PUFKEY_WAVA_H

#include <pufkey/backend.h>
#include <pufkey/code.h>

/* One value for each output of the mother code; the rest are zero. */
struct pufkey_soft {
	s8 output[PUFKEY_MAX_OUTPUTS];
};

struct pufkey_wava;

size_t pufkey_wava_bytes(const struct pufkey_code *code,
			 unsigned int list_size);

/*
 * Lays a decoder out in pufkey_wava_bytes() of @scratch, at any alignment. It
 * may decode any number of words, after which the caller wipes @scratch.
 * @backend must be usable; a code too small for it gets the portable one.
 */
struct pufkey_wava *pufkey_wava_init(void *scratch,
				     const struct pufkey_code *code,
				     unsigned int list_size,
				     enum pufkey_backend backend);

/* The most likely secret. In the kernel, this may sleep. */
void pufkey_wava_decode(struct pufkey_wava *wava,
			const struct pufkey_soft *soft, u8 *secret);

/* The stages of pufkey_wava_decode(), all within a section. */
void pufkey_wava_start(struct pufkey_wava *wava);
void pufkey_wava_run(struct pufkey_wava *wava, unsigned int blocks);
void pufkey_wava_trace(struct pufkey_wava *wava, unsigned int blocks);

#endif
