/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of reports that several functions have. */
#ifndef PUFKEY_API_DESCRIBE_H
#define PUFKEY_API_DESCRIBE_H

#include <pufkey/policy.h>

#include "lib/enroll/enroll.h"
#include "report.h"

/* The noise, on top of the quantizer's distortion, that the code is for; or -1. */
double pufkey_design_noise(const struct pufkey_helper *helper);

void pufkey_describe_model(struct libpufkey_report *to, const struct pufkey_model *model,
			   size_t file_bytes);

/* Both leave out the digest, which a file that is only tried does not have. */
void pufkey_describe_helper(struct libpufkey_report *to, const struct pufkey_helper *helper);
void pufkey_describe_enrollment(struct libpufkey_report *to,
				const struct pufkey_enrollment *enrollment);

/* False if no helper file could match @policy. */
bool pufkey_describe_policy(struct libpufkey_report *to, const struct pufkey_policy *policy);

#endif
