/* SPDX-License-Identifier: GPL-2.0 */
/* Between a request's blob and its secret, of request->bytes. */
#ifndef PUFKEY_SEAL_H
#define PUFKEY_SEAL_H

#include "key_request.h"

#define PUFKEY_SEAL_KEY_BYTES 32

/* The random number generator must be ready. */
int pufkey_seal(struct pufkey_key_request *request,
		const u8 key[PUFKEY_SEAL_KEY_BYTES], const u8 *secret);

/* -EBADMSG for a blob that was altered, or sealed under another key. */
int pufkey_unseal(const struct pufkey_key_request *request,
		  const u8 key[PUFKEY_SEAL_KEY_BYTES], u8 *secret);

#endif
