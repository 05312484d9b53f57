/* SPDX-License-Identifier: GPL-2.0 */
/* The token's objects, which are lists of public attributes. */
#ifndef PUFKEY_IDENTITY_OBJECTS_H
#define PUFKEY_IDENTITY_OBJECTS_H

#include <p11-kit/pkcs11.h>
#include <stdbool.h>

#include "chain.h"

/* The objects' handles. */
enum {
	OBJECT_PRIVATE_KEY = 1,
	OBJECT_PUBLIC_KEY,
	OBJECT_CERTIFICATE,
	OBJECT_FIRST_ISSUER,
	OBJECT_END = OBJECT_FIRST_ISSUER + MAX_ISSUERS,
};

/* Once in a process. It keeps @label. */
bool objects_init(const char *label, const EVP_PKEY *key, const struct chain *chain);

bool object_matches(CK_OBJECT_HANDLE object, const CK_ATTRIBUTE *wanted, CK_ULONG count);

/* As C_GetAttributeValue(). */
CK_RV object_read(CK_OBJECT_HANDLE object, CK_ATTRIBUTE *wanted, CK_ULONG count);

#endif
