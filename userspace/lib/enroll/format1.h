/* SPDX-License-Identifier: GPL-2.0 */
/* Enrollment in format 1, which quantizes hard bits once the plan is made. */
#ifndef PUFKEY_FORMAT1_H
#define PUFKEY_FORMAT1_H

#include "enroll.h"

/* A fixed code cannot grow to fit the source, so this says where it does not. */
int pufkey_format1_judge_design(const struct pufkey_plan *plan, const struct pufkey_request *request,
				struct pufkey_findings *findings);

/* Makes the file from the plan. Returns 0, or -1 with a refusal. */
int pufkey_format1_file(struct pufkey_enrollment *enrollment, const struct pufkey_request *request,
			struct pufkey_hash *hash, struct pufkey_findings *findings);

/* Of that file at @noise: the bound on failures, and a read's distance from the word. */
double pufkey_format1_bound(const struct pufkey_enrollment *enrollment, double noise);
double pufkey_format1_distance(const struct pufkey_enrollment *enrollment, double noise);

#endif
