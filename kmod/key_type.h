/* SPDX-License-Identifier: GPL-2.0 */
/* The "pufkey" key type. */
#ifndef PUFKEY_KEY_TYPE_H
#define PUFKEY_KEY_TYPE_H

#include "config.h"

int pufkey_key_type_register(const struct pufkey_config *config);

/* If it is registered, this waits for calls in progress and destroys every key of the type. */
void pufkey_key_type_unregister(void);

#endif
