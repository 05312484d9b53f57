/* SPDX-License-Identifier: GPL-2.0 */
/* A code's trellis, for analysis. Nothing here is constant-time. */
#ifndef LAB_TRELLIS_H
#define LAB_TRELLIS_H

#include <pufkey/code.h>

struct lab_trellis {
	const struct pufkey_code *code;
	unsigned int period;		/* after which the schedules repeat */
	u32 label[2][256];		/* of a register's low and high byte */
	u32 free[PUFKEY_MAX_STEPS];	/* bit e: extra input e is free */
};

enum lab_encoder {
	LAB_ENCODER_SOUND,
	/* Some endless input gives only finitely many ones. */
	LAB_ENCODER_CATASTROPHIC,
	/* Some finite input gives none. */
	LAB_ENCODER_RANK_DEFICIENT,
};

/* @code must outlive @trellis. */
void lab_trellis_init(struct lab_trellis *trellis,
		      const struct pufkey_code *code);

/* All code->width outputs for the register contents @r. */
static inline u32 lab_trellis_label(const struct lab_trellis *trellis, u32 r)
{
	return trellis->label[0][r & 255] ^ trellis->label[1][r >> 8];
}

/* A sound encoder also has full rank when it bites its tail. */
enum lab_encoder lab_trellis_check(const struct lab_trellis *trellis);
const char *lab_encoder_name(enum lab_encoder verdict);

#endif
