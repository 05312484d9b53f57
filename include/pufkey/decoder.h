/* SPDX-License-Identifier: GPL-2.0 */
/* The decoder's state, which its stages and its backends share. */
#ifndef PUFKEY_DECODER_H
#define PUFKEY_DECODER_H

#include <pufkey/backend.h>
#include <pufkey/trellis.h>
#include <pufkey/wava.h>

#if defined(PUFKEY_IN_LINUX) && defined(PUFKEY_HAVE_NEON) && defined(CONFIG_ARM64)
#include <asm/ptrace.h>
#define PUFKEY_SAVES_NEON 1
#endif

/*
 * Row r is step r + memory, in which secret bit r leaves the encoder. A block
 * is eight rows, and so decides one byte of the secret. Its checkpoint is the
 * metrics before its first row.
 */
#define PUFKEY_BLOCK_ROWS	8
#define PUFKEY_LEAVES		(1 << PUFKEY_BLOCK_ROWS)

/*
 * All the ways through a block into one state. They start from 256 neighbouring
 * states, one for each value x of the block's byte, and merge in pairs.
 */
struct pufkey_tree {
	/* sums[j][x >> j]: the least metric after row j, with those bits of x. */
	u8 sums[PUFKEY_BLOCK_ROWS][PUFKEY_LEAVES] __aligned(PUFKEY_MAX_VECTOR_BYTES);
	/* The label of row j is labels[x >> j], plus the end state's share. */
	u8 labels[PUFKEY_LEAVES];
	/* The share of each bit of that state: a nibble for each row. */
	u32 state_labels[PUFKEY_MAX_MEMORY];
};

/*
 * A backend takes four vectors through two steps at once. In each step they make
 * two vectors of butterflies, the twins, which have these labels.
 */
struct pufkey_twins {
	u8 early[2], late[2];
};

struct pufkey_wava {
	struct pufkey_trellis trellis;
	struct pufkey_tree tree;
	const struct pufkey_code *code;
	const struct pufkey_backend_ops *ops;
	unsigned int list_size;
	unsigned int blocks;	/* from row 0 on */
	/*
	 * The metrics are normalized before a block if steps_run &
	 * normalize_mask is zero.
	 */
	unsigned int normalize_mask;

	struct pufkey_twins *twins;
	u8 *checkpoints;	/* of each block, then the last metrics */
	u8 *spare_metrics;
	struct pufkey_costs *costs;	/* of each row, after the lead-in's */
	u8 *traced;		/* a bit for each row */
	void *list;

	unsigned int steps_run;
	size_t section_bytes;	/* handled since the vector unit was taken */
#ifdef PUFKEY_SAVES_NEON
	/* The registers of a preempted section, wiped with the scratch. */
	struct user_fpsimd_state neon_state;
#endif
};

static inline u8 *pufkey_checkpoint(const struct pufkey_wava *wava, size_t block)
{
	return wava->checkpoints + block * wava->trellis.states;
}

/* The work of tracing one block. Its tree is worth about 16 rows of leaves. */
static inline size_t pufkey_trace_bytes(const struct pufkey_wava *wava)
{
	return wava->trellis.states + (size_t)16 * PUFKEY_LEAVES;
}

/* Copies the first lap of wava->traced, padded with zeros to a whole byte. */
static inline void pufkey_wava_copy_best(const struct pufkey_wava *wava, u8 *secret)
{
	const unsigned int steps = wava->code->steps;

	memcpy(secret, wava->traced, DIV_ROUND_UP(steps, 8));
	if (steps % 8)
		secret[steps / 8] &= (u8)((1U << (steps % 8)) - 1);
}

#endif
