/* SPDX-License-Identifier: GPL-2.0 */
/* A PKCS #11 token with one identity, for one client. */
#ifndef PUFKEY_IDENTITY_TOKEN_H
#define PUFKEY_IDENTITY_TOKEN_H

#include "objects.h"
#include "signer.h"

/* Once in a process. It keeps @name. The result may be NULL. */
CK_FUNCTION_LIST_PTR token_open(const char *name, const struct signer *signer,
				const struct chain *chain);

#endif
