/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The frozen codes of helper format 2. A file names a family by its number, and
 * three lengths pick one of its codes. Documentation/nested-codes.rst explains them.
 */
#ifndef PUFKEY_FAMILY_H
#define PUFKEY_FAMILY_H

#include <pufkey/code.h>

#define PUFKEY_FAMILY_EXTRAS	12
#define PUFKEY_MAX_LAYERS	4
#define PUFKEY_MAX_HELPER2_BITS	(PUFKEY_MAX_STEPS * PUFKEY_MAX_LAYERS * PUFKEY_FAMILY_EXTRAS)
#define PUFKEY_MIN_PAIRS_WIDTH	16
/* Near pairs lie within blocks of this many bytes. Far ones have a family of their own. */
#define PUFKEY_PAIR_BLOCK_BYTES	16
#define PUFKEY_MAX_NEAR_SHIFT	6
#define PUFKEY_MAX_FAR_SHIFT	10

struct pufkey_family {
	enum pufkey_profile_id profile;
	enum pufkey_front_end front_end;
	unsigned int memory, outputs, list_size;
	u16 generators[PUFKEY_MAX_OUTPUTS];
	unsigned int extras, shared;
	struct {
		u32 output;
		u16 state;
	} extra[PUFKEY_FAMILY_EXTRAS];
};

/* All that a file of format 2 fixes, but for W and the model. */
struct pufkey_shape {
	unsigned int family;
	size_t offset_bytes;
	unsigned int shift;	/* of the pairs, or of the number of oscillators */
	unsigned int secret_bits, puf_bits, helper_bytes;
};

/* Any number of files with the same Cs on the same cells may be public. */
static inline bool pufkey_same_subcode(const struct pufkey_shape *a, const struct pufkey_shape *b)
{
	return a->family && a->family == b->family && a->offset_bytes == b->offset_bytes &&
	       a->shift == b->shift && a->secret_bits == b->secret_bits &&
	       a->puf_bits == b->puf_bits;
}

/* The length of the part in use, or 0 if it breaks the format's limits. */
size_t pufkey_shape_window(const struct pufkey_shape *shape);

/* NULL if there is no such @number. */
const struct pufkey_family *pufkey_family(unsigned int number);

/* False if @family has no code of @shape's three lengths. */
bool pufkey_family_code(struct pufkey_code *code, const struct pufkey_family *family,
			const struct pufkey_shape *shape);

#endif
