/* SPDX-License-Identifier: GPL-2.0 */
/* Is this a usable PUF? It is if each chip enrolls, and no two are alike. */
#ifndef PUFKEY_VERDICT_H
#define PUFKEY_VERDICT_H

#include "lib/assess/fleet.h"
#include "lib/assess/sets.h"
#include "lib/assess/summary.h"
#include "lib/enroll/enroll.h"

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
	bool usable;
};

/* What concerns all the chips goes to @findings. @sets must outlive @assessment. */
void pufkey_assess(struct pufkey_assessment *assessment,
		   const struct pufkey_sets *sets, bool counts,
		   const struct pufkey_request *request, struct pufkey_findings *findings);
void pufkey_assessment_free(struct pufkey_assessment *assessment);

/* SVG, which the caller frees, or NULL if no chip could be surveyed. */
char *pufkey_assessment_plot(const struct pufkey_assessment *assessment);

#endif
