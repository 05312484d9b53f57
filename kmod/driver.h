/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DRIVER_H
#define PUFKEY_DRIVER_H

#include "config.h"

/* Unless a supplier is missing, the keys are there when this returns. */
int pufkey_driver_init(struct pufkey_config *config, struct pufkey_fault *fault);
void pufkey_driver_exit(void);

#endif
