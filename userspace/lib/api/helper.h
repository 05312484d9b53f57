/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_API_HELPER_H
#define PUFKEY_API_HELPER_H

#include <pufkey/helper.h>

#include "call.h"

struct libpufkey_helper {
	char *label;
	u8 *file;
	struct pufkey_helper parsed;	/* points into @file */
};

/* Sets @helper only if it returns PUFKEY_OK. */
enum pufkey_status pufkey_helper_copy(struct libpufkey_helper **helper, const char *label,
				      const void *data, size_t bytes);

#endif
