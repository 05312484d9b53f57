/* SPDX-License-Identifier: GPL-2.0 */
/* The root from a read. */
#ifndef PUFKEY_RECOVER_H
#define PUFKEY_RECOVER_H

#include <pufkey/reconstruct.h>

#include "lib/reads/reads.h"

/* pufkey_reconstruct(), on a dump of the window from its start. */
enum pufkey_status pufkey_recover(const struct pufkey_helper *helper,
				  const struct pufkey_model *model,
				  struct pufkey_hash *hash,
				  const struct pufkey_read *read,
				  struct pufkey_result *result);

#endif
