/* SPDX-License-Identifier: GPL-2.0 */
/* Is this a usable PUF? It is if each chip enrolls, and no two are alike. */
#ifndef PUFKEY_ASSESSMENT_H
#define PUFKEY_ASSESSMENT_H

#include "enroll.h"
#include "lib/assess/fleet.h"
#include "lib/assess/summary.h"

struct pufkey_verdict {
	const struct pufkey_set *set;
	struct pufkey_enrollment *trial;
	const struct pufkey_chip *chip;	/* NULL if it could not be surveyed */
	struct pufkey_summary summary;
	struct pufkey_findings findings;
	bool usable;
	bool enrolled;		/* counts without a model are only screened */
};

struct pufkey_assessment {
	struct pufkey_verdict *verdict;	/* for each set */
	size_t chips;
	struct pufkey_fleet fleet;	/* of no bytes, for one chip */
	struct pufkey_findings findings;
	bool usable;
};

/* @sets must outlive @assessment. */
void pufkey_assess(struct pufkey_assessment *assessment,
		   const struct pufkey_sets *sets, bool counts,
		   const struct pufkey_request *request);
void pufkey_assessment_free(struct pufkey_assessment *assessment);

int pufkey_assessment_plot(const struct pufkey_assessment *assessment,
			   const char *path, struct pufkey_error *error);

#endif
