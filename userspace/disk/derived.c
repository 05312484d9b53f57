// SPDX-License-Identifier: GPL-2.0
#include "derived.h"

#include <openssl/crypto.h>

#include "io/file.h"

int derived_read(const char *path, u8 key[DISK_KEY_BYTES], struct pufkey_error *error)
{
	size_t bytes;
	char *hex;
	u8 *text;
	bool good;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &text, &bytes, error))
		return -1;
	hex = (char *)text;
	for (bytes = strlen(hex); bytes && strchr(" \t\r\n", hex[bytes - 1]); bytes--)
		hex[bytes - 1] = '\0';
	good = OPENSSL_hexstr2buf_ex(key, DISK_KEY_BYTES, &bytes, hex, '\0') &&
	       bytes == DISK_KEY_BYTES;
	pufkey_free(text);
	if (!good)
		return pufkey_fail(error,
				   "%s is not 64 hex digits; give the output of \"pufkey derive\" for user:luks:32",
				   path);
	return 0;
}
