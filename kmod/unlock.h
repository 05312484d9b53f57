/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_UNLOCK_H
#define PUFKEY_UNLOCK_H

#include "source.h"
#include "state.h"

/* From one read of @source to keys that last while @dev is bound. */
int pufkey_unlock(struct device *dev, const struct pufkey_config *config,
		  const struct pufkey_source *source,
		  struct pufkey_outcome *outcome);

/* Holds the root of that call again, from a new read. Logs why it cannot. */
void pufkey_unlock_again(const struct pufkey_source *source);

#endif
