/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_SLEEP_H
#define PUFKEY_SLEEP_H

#include <linux/pm.h>

extern const struct dev_pm_ops pufkey_sleep_ops;

int pufkey_sleep_init(void);
void pufkey_sleep_exit(void);

#endif
