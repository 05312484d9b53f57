/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_SYSFS_H
#define PUFKEY_SYSFS_H

#include "config.h"

int pufkey_sysfs_init(const struct pufkey_config *config, struct pufkey_fault *fault);
void pufkey_sysfs_exit(void);

/* Wakes those who poll the state. */
void pufkey_sysfs_notify(void);

struct kobject *pufkey_sysfs_directory(void);

#endif
