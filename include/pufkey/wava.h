/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The constant-time soft-input decoder for Cs.
 *
 * A soft value is positive for a 0, negative for a 1, and zero when erased.
 * The magnitudes in one step sum to at most the code's width. The decoder
 * takes any memory from 4 up, and any number of steps from the memory up.
 */
#ifndef PUFKEY_WAVA_H
#define PUFKEY_WAVA_H

#include <pufkey/code.h>

/* One value for each output of the mother code; the rest are zero. */
struct pufkey_soft {
	s8 output[PUFKEY_MAX_OUTPUTS];
};

/* Every path gives the same bits. */
enum pufkey_path {
	PUFKEY_PATH_PORTABLE,
	PUFKEY_PATH_NEON,
	PUFKEY_PATH_AVX2,
	PUFKEY_PATH_AVX512,
	PUFKEY_PATH_COUNT,
};

const char *pufkey_path_name(enum pufkey_path path);
bool pufkey_path_usable(enum pufkey_path path);
enum pufkey_path pufkey_path_best(void);

struct pufkey_wava;

size_t pufkey_wava_bytes(const struct pufkey_code *code,
			 unsigned int list_size);

/*
 * Lays a decoder out in pufkey_wava_bytes() of @scratch, at any alignment. It
 * may decode any number of words, after which the caller wipes @scratch.
 * @path must be usable; a code too small for it gets the portable one.
 */
struct pufkey_wava *pufkey_wava_init(void *scratch,
				     const struct pufkey_code *code,
				     unsigned int list_size,
				     enum pufkey_path path);

/* The most likely secret. In the kernel, this and the next may sleep. */
void pufkey_wava_decode(struct pufkey_wava *wava,
			const struct pufkey_soft *soft, u8 *secret);

/* The list_size - 1 runners-up to the last pufkey_wava_decode(), best first. */
void pufkey_wava_runners_up(struct pufkey_wava *wava,
			    u8 secrets[][PUFKEY_MAX_SECRET_BYTES]);

#endif
