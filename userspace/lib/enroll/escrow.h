/* SPDX-License-Identifier: GPL-2.0 */
/* A root that the user supplies, and so can keep in escrow. */
#ifndef PUFKEY_ESCROW_H
#define PUFKEY_ESCROW_H

#include <uapi/pufkey_helper.h>

#include "lib/base/findings.h"

/* Reads 32 bytes or 64 hex digits, and refuses what is plainly not random. */
int pufkey_escrow_parse(u8 root[PUFKEY_ROOT_BYTES], const char *name, const u8 *file,
			size_t bytes, struct pufkey_findings *findings);

#endif
