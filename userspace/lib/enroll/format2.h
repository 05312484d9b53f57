/* SPDX-License-Identifier: GPL-2.0 */
/* Enrollment in format 2, whose plan has quantized already, unless the core enrolls. */
#ifndef PUFKEY_FORMAT2_H
#define PUFKEY_FORMAT2_H

#include "enroll.h"

/* Draws the dither, which planning needs. Returns 0, or -1 with a refusal. */
int pufkey_format2_start(struct pufkey_plan *plan, struct pufkey_findings *findings);

/* Makes the file from the plan. Returns 0, or -1 with a refusal. */
int pufkey_format2_file(struct pufkey_enrollment *enrollment, const struct pufkey_request *request,
			struct pufkey_hash *hash, struct pufkey_findings *findings);

/* Of that file at @noise: the bound on failures, and a read's distance from the word. */
double pufkey_format2_bound(const struct pufkey_enrollment *enrollment, double noise);
double pufkey_format2_distance(const struct pufkey_enrollment *enrollment, double noise);

#endif
