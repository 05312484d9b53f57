// SPDX-License-Identifier: GPL-2.0
/* The parser of the "pufkey" key type, which any user can reach with add_key(). */
#include <pufkey/request.h>

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	struct pufkey_request request;

	if (pufkey_request_parse(&request, (const char *)data, bytes))
		return 0;
	require(request.type != PUFKEY_KEY_USER);
	require(request.bytes >= PUFKEY_MIN_KEY_BYTES);
	require(request.bytes <= (request.type == PUFKEY_KEY_FSCRYPT ?
				  PUFKEY_MAX_FSCRYPT_KEY_BYTES : PUFKEY_MAX_KEY_BYTES));
	require(request.command != PUFKEY_COMMAND_LOAD ||
		request.blob_bytes == PUFKEY_BLOB_BYTES(request.bytes));
	return 0;
}
