/* SPDX-License-Identifier: GPL-2.0 */
/* The decoder's state, which its stages and its backends share. */
#ifndef PUFKEY_DECODER_H
#define PUFKEY_DECODER_H

#include <pufkey/backend.h>
#include <pufkey/trellis.h>
#include <pufkey/wava.h>

#if defined(PUFKEY_IN_LINUX) && defined(PUFKEY_HAVE_NEON)
#include <asm/ptrace.h>
#endif

/*
 * A row has a decision for each state: the low bit of its predecessor on the
 * surviving path. Row r is step r + memory, so its decision is secret bit r.
 */
struct pufkey_wava {
	struct pufkey_trellis trellis;
	const struct pufkey_code *code;
	const struct pufkey_backend_ops *ops;
	unsigned int list_size;
	unsigned int lead;	/* steps run before row 0 */
	unsigned int first_step;
	unsigned int rows;	/* a multiple of 8 */
	size_t row_bytes;
	/*
	 * The metrics are normalized whenever steps_run & normalize_mask is
	 * zero.
	 */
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
#if defined(PUFKEY_IN_LINUX) && defined(PUFKEY_HAVE_NEON)
	/* The registers of a preempted section, wiped with the scratch. */
	struct user_fpsimd_state neon_state;
#endif
};

#endif
