/* SPDX-License-Identifier: GPL-2.0 */
/* The decoder's state, and what each vector path supplies. */
#ifndef PUFKEY_DECODER_H
#define PUFKEY_DECODER_H

#include "trellis.h"

#ifdef __CHECKER__
/* sparse knows neither vector types nor this. */
#define __builtin_assume_aligned(p, bytes) ((void)(bytes), (p))
#elif defined(__x86_64__) && !defined(CONFIG_UML)
#define PUFKEY_HAVE_X86 1
#elif defined(__AARCH64EL__) && \
	(!defined(__KERNEL__) || defined(CONFIG_KERNEL_MODE_NEON))
#define PUFKEY_HAVE_NEON 1
#endif

#if defined(__KERNEL__) && defined(PUFKEY_HAVE_NEON)
#include <asm/ptrace.h>
#endif

/*
 * A row has a decision for each state: the low bit of its predecessor on the
 * surviving path. Row r is step r + memory, so its decision is secret bit r.
 */
struct pufkey_wava {
	struct pufkey_trellis trellis;
	const struct pufkey_code *code;
	const struct pufkey_path_ops *ops;
	unsigned int list_size;
	unsigned int lead;	/* steps run before row 0 */
	unsigned int first_step;
	unsigned int rows;	/* a multiple of 8 */
	size_t row_bytes;
	/* The least metric goes back to zero when steps_run & this is 0. */
	unsigned int normalize_mask;

	u8 *metrics;
	u8 *spare_metrics;
	u8 *decisions;
	u8 *best_marks;		/* a row: the states with the least metric */
	struct pufkey_costs *costs;
	u8 *traced;		/* a bit for each row */
	void *list;

	unsigned int step;	/* the next to run */
	unsigned int steps_run;
	size_t section_bytes;	/* handled since the vector unit was taken */
#if defined(__KERNEL__) && defined(PUFKEY_HAVE_NEON)
	/* The registers of a preempted section, wiped with the scratch. */
	struct user_fpsimd_state neon_state;
#endif
};

struct pufkey_path_ops {
	size_t vector_bytes;
	/* What the slowest CPU of its kind handles in 100 microseconds. */
	size_t section_bytes;

	void (*costs)(struct pufkey_wava *wava, const struct pufkey_soft *soft);
	/* Add, compare and select for @count steps, moving @row by @stride. */
	void (*run)(struct pufkey_wava *wava, unsigned int count, u8 *row,
		    size_t stride);
	void (*mark_best)(struct pufkey_wava *wava);
	/* Follows @count rows back from @end, both multiples of 8. */
	u32 (*trace)(struct pufkey_wava *wava, u32 state, unsigned int end,
		     unsigned int count);
	/* The little-endian u32 number @index, found by reading all @bytes. */
	u32 (*select)(const u8 *array, size_t bytes, u32 index);
};

extern const struct pufkey_path_ops pufkey_path_portable, pufkey_path_neon,
	pufkey_path_avx2, pufkey_path_avx512;

/* @path, or the portable one if its vectors outgrow @code's butterflies. */
enum pufkey_path pufkey_path_fit(enum pufkey_path path,
				 const struct pufkey_code *code);
const struct pufkey_path_ops *pufkey_path_ops(enum pufkey_path path);

/*
 * Every call into a path stands between these two. Before each, say how many
 * bytes it will handle: the kernel gets the CPU back when a section is full.
 */
void pufkey_section_begin(struct pufkey_wava *wava);
void pufkey_section_spend(struct pufkey_wava *wava, size_t bytes);
void pufkey_section_end(struct pufkey_wava *wava);

/* The stages of pufkey_wava_decode(), all within a section. */
void pufkey_wava_start(struct pufkey_wava *wava);
void pufkey_wava_run(struct pufkey_wava *wava, unsigned int count, u8 *row,
		     size_t stride);
void pufkey_wava_trace(struct pufkey_wava *wava, unsigned int rows);

/* The first lap of wava->traced, padded with zeros to a whole byte. */
void pufkey_wava_copy_best(const struct pufkey_wava *wava, u8 *secret);

size_t pufkey_list_bytes(unsigned int rows, unsigned int list_size);

#endif
