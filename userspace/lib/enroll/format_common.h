/* SPDX-License-Identifier: GPL-2.0 */
/* What the two formats need alike. Those that return an int return 0, or -1 with a refusal. */
#ifndef PUFKEY_FORMAT_COMMON_H
#define PUFKEY_FORMAT_COMMON_H

#include "enroll.h"

int pufkey_draw_dither(void *dither, size_t bytes, struct pufkey_findings *findings);

/* A share of bits, in the units of a helper file. */
unsigned int pufkey_noise_units(double noise);

/* From the plan's S and W. @distance is that from the word of a read with @noise. */
int pufkey_write_file(struct pufkey_enrollment *enrollment, const u8 *root,
		      double (*distance)(const struct pufkey_enrollment *enrollment, double noise),
		      struct pufkey_hash *hash, struct pufkey_findings *findings);

#endif
