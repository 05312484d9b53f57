// SPDX-License-Identifier: GPL-2.0
/*
 *   self-boot HELPER RAW_READ
 *
 * Prints what the module would make of the boot: unconfirmed, confirmed, or due for renewal.
 */
#include <stdio.h>

#include "device.h"

int main(int argc, char **argv)
{
	static struct pufkey_helper helper;
	size_t file_bytes, read_bytes;
	struct pufkey_result result;
	struct pufkey_hash *hash;
	u8 *file, *read;
	void *scratch;

	if (argc != 3)
		errx(PUFKEY_EXIT_USAGE, "give a helper file and a raw read");
	hash = pufkey_hash_new();
	file = self_read_file(argv[1], &file_bytes);
	read = self_read_file(argv[2], &read_bytes);
	if (pufkey_helper_parse(&helper, hash, file, file_bytes) ||
	    helper.offset_bytes + helper.window_bytes > read_bytes)
		errx(PUFKEY_EXIT_NO, "%s is damaged, or does not fit the read", argv[1]);
	scratch = pufkey_alloc(pufkey_reconstruct_bytes(&helper), 1);
	if (pufkey_reconstruct(&helper, NULL, hash, read + helper.offset_bytes, scratch, &result))
		errx(PUFKEY_EXIT_NO, "%s gives no key", argv[2]);
	puts(result.renewal_due ? "due" : result.confirmed ? "confirmed" : "unconfirmed");
	pufkey_free(scratch);
	pufkey_free(read);
	pufkey_free(file);
	pufkey_hash_free(hash);
	return 0;
}
