/* SPDX-License-Identifier: GPL-2.0 */
/* Fixed codes: those built in, and those that pufkey-lab designs. */
#ifndef PUFKEY_CODES_H
#define PUFKEY_CODES_H

#include <pufkey/code.h>

#include "lib/base/error.h"

struct pufkey_design {
	enum pufkey_profile_id profile;
	struct pufkey_code code;
	unsigned int list_size;
	double noise;		/* the bit error rate that it is for */
	double failure_rate;	/* the target at that noise */
	char command[256];	/* the pufkey-lab command that makes it again */
};

/* "custom" for an unknown @profile. */
const char *pufkey_profile_name(unsigned int profile);

/* -1 for an unknown name, and for "custom", which nobody can ask for. */
int pufkey_profile_find(const char *name);

/* False if @profile is not a fixed code. */
bool pufkey_design_builtin(struct pufkey_design *design,
			   enum pufkey_profile_id profile);

#endif
