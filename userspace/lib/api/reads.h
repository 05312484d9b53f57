/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_API_READS_H
#define PUFKEY_API_READS_H

#include "lib/reads/reads.h"

struct libpufkey_reads {
	struct pufkey_reads list;
};

#endif
