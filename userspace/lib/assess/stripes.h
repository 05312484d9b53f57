/* SPDX-License-Identifier: GPL-2.0 */
/* Stripes of bias: the layout of some SRAMs makes a cell's odds depend on its place. */
#ifndef PUFKEY_STRIPES_H
#define PUFKEY_STRIPES_H

#include <pufkey/env.h>

/*
 * Stripes of 12% and 88% ones correlate by 0.58, of which less than this is beyond
 * chance. At 0.625 reconstruction takes the window for overwritten and gives no
 * key, so anything stronger would leave no margin for a later boot.
 */
#define PUFKEY_STRONGEST_STRIPES 0.56

/* The cells of a string, folded at the period of its stripes. */
struct pufkey_stripes {
	size_t period;		/* 0 if there are none */
	size_t width;		/* of the phases over which a bias is averaged */
	double tolerance;
	u32 *ones, *cells;	/* in the phases before each, over three periods */
};

void pufkey_stripes_init(struct pufkey_stripes *stripes, const u8 *string, size_t bits,
			 size_t period);
void pufkey_stripes_free(struct pufkey_stripes *stripes);

/*
 * A mask can afford to drop a pair on suspicion. A code that takes every pair cannot, so
 * from this call on two biases are alike unless they differ beyond chance.
 */
void pufkey_stripes_demand_proof(struct pufkey_stripes *stripes, size_t bits);

/* Have cell @a and the later cell @b the same bias, for all that shows? */
bool pufkey_stripes_alike(const struct pufkey_stripes *stripes, size_t a, size_t b);

/* How many pairs of equal bytes a short string would have from stripes alone. */
double pufkey_stripes_equal_bytes(const u8 *string, size_t bytes);

/* The distance in bytes at which @string is most like itself, or @usual if none stands out. */
size_t pufkey_stripes_step(const u8 *string, size_t bytes, size_t usual);

#endif
