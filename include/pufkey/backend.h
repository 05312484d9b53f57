/* SPDX-License-Identifier: GPL-2.0 */
/* The backends: the inner loops of the decoder, once for each kind of vector unit. */
#ifndef PUFKEY_BACKEND_H
#define PUFKEY_BACKEND_H

#include <pufkey/code.h>

/*
 * Linux forbids vector registers to the compiler, but lends them on request.
 * Elsewhere a vector backend is built only if the compiler may use them. A port
 * has none, because they need the compiler's own headers and run-time library.
 */
#ifdef __CHECKER__
/* sparse knows neither vector types nor this built-in function. */
#define __builtin_assume_aligned(p, bytes) ((void)(bytes), (p))
#elif defined(PUFKEY_IN_LINUX)
#if defined(__x86_64__) && !defined(CONFIG_UML)
#define PUFKEY_HAVE_X86 1
#elif defined(__AARCH64EL__) && defined(CONFIG_KERNEL_MODE_NEON)
#define PUFKEY_HAVE_NEON 1
#endif
#elif !defined(PUFKEY_PORT)
#if defined(__x86_64__) && defined(__SSE2__)
#define PUFKEY_HAVE_X86 1
#elif defined(__AARCH64EL__) && defined(__ARM_NEON)
#define PUFKEY_HAVE_NEON 1
#endif
#endif

/* Every backend gives the same bits. */
enum pufkey_backend {
	PUFKEY_BACKEND_PORTABLE,
	PUFKEY_BACKEND_NEON,
	PUFKEY_BACKEND_AVX2,
	PUFKEY_BACKEND_AVX512,
	PUFKEY_BACKEND_COUNT,
};

const char *pufkey_backend_name(enum pufkey_backend backend);
bool pufkey_backend_usable(enum pufkey_backend backend);
enum pufkey_backend pufkey_backend_best(void);

struct pufkey_soft;
struct pufkey_wava;

struct pufkey_backend_ops {
	size_t vector_bytes;
	/*
	 * The work that the slowest CPU with this backend does in 100
	 * microseconds.
	 */
	size_t section_bytes;

	void (*costs)(struct pufkey_wava *wava, const struct pufkey_soft *soft);
	/* Add, compare and select for @count steps, moving @row by @stride. */
	void (*run)(struct pufkey_wava *wava, unsigned int count, u8 *row,
		    size_t stride);
	void (*mark_best)(struct pufkey_wava *wava);
	/* Follows @count rows back from @end, both multiples of 8. */
	u32 (*trace)(struct pufkey_wava *wava, u32 state, unsigned int end,
		     unsigned int count);
	/*
	 * Returns little-endian u32 number @index. It reads all @bytes to hide
	 * which.
	 */
	u32 (*select)(const u8 *array, size_t bytes, u32 index);
};

extern const struct pufkey_backend_ops pufkey_backend_portable, pufkey_backend_neon,
	pufkey_backend_avx2, pufkey_backend_avx512;

/*
 * Returns @backend, or the portable one if @code has too few states to fill two
 * of its vectors.
 */
enum pufkey_backend pufkey_backend_fit(enum pufkey_backend backend,
				       const struct pufkey_code *code);
const struct pufkey_backend_ops *pufkey_backend_ops(enum pufkey_backend backend);

#endif
