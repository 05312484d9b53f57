/* SPDX-License-Identifier: GPL-2.0 */
/* The root, where hold_root keeps it. */
#ifndef PUFKEY_ROOT_H
#define PUFKEY_ROOT_H

#include "config.h"
#include "key_request.h"

/* Keeps a copy of @root until it is forgotten. */
void pufkey_root_hold(const u8 root[PUFKEY_ROOT_BYTES]);
void pufkey_root_forget(const char *why);
void pufkey_root_panic(void);

/* NULL while the root is held, or else why it was forgotten. */
const char *pufkey_root_absence(void);

/*
 * Makes, takes or unseals the spec->bytes of @secret that @request asks for,
 * and leaves their blob in @request. Unless that only loads a blob, the random
 * number generator must be ready.
 */
int pufkey_root_serve(struct pufkey_key_request *request,
		      const struct pufkey_key_spec *spec, u8 *secret);

#endif
