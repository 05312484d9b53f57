// SPDX-License-Identifier: GPL-2.0
/* reconstruct HELPER RAW_READ: the time from a helper file's bytes to a key. */
#include <err.h>
#include <pufkey/derive.h>
#include <pufkey/reconstruct.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/file.h"
#include "lib/codes/codes.h"
#include "timer.h"
#include "io/program.h"

struct boot {
	struct pufkey_hash *hash;
	struct pufkey_helper helper;
	u8 *file, *read;
	size_t file_bytes, read_bytes;
};

static void boot_once(void *context)
{
	static const struct pufkey_key_spec spec = { PUFKEY_KEY_LOGON, "disk", 64 };
	struct boot *boot = context;
	struct pufkey_helper *helper = &boot->helper;
	struct pufkey_result result;
	void *scratch;
	u8 key[64];

	if (pufkey_helper_parse(helper, boot->hash, boot->file, boot->file_bytes) ||
	    helper->offset_bytes + helper->window_bytes > boot->read_bytes)
		errx(PUFKEY_EXIT_NO, "the helper file does not fit the read");
	scratch = malloc(pufkey_reconstruct_bytes(helper));
	if (!scratch ||
	    pufkey_reconstruct(helper, NULL, boot->hash, boot->read + helper->offset_bytes,
			       scratch, &result) ||
	    pufkey_derive_key(boot->hash, result.root, &spec, key))
		errx(PUFKEY_EXIT_NO, "no key");
	free(scratch);
}

int main(int argc, char **argv)
{
	static struct boot boot;
	const struct pufkey_code *code = &boot.helper.code;
	struct pufkey_error error;
	double took;

	if (argc != 3)
		errx(PUFKEY_EXIT_USAGE, "give a helper file and a raw read");
	if (pufkey_file_read(argv[1], PUFKEY_HELPER_MAX_BYTES, &boot.file,
			     &boot.file_bytes, &error) ||
	    pufkey_file_read(argv[2], 1 << 20, &boot.read, &boot.read_bytes, &error))
		errx(PUFKEY_EXIT_NO, "%s", error.text);
	boot.hash = pufkey_hash_new();
	took = time_us(boot_once, &boot);
	printf("%-13s m=%-2u N=%-4u secret %u, list %-2u %7.1f us %5zu KiB\n",
	       pufkey_profile_name(boot.helper.profile), code->memory,
	       pufkey_code_puf_bits(code), code->steps, boot.helper.list_size, took,
	       pufkey_reconstruct_bytes(&boot.helper) / 1024);
	pufkey_hash_free(boot.hash);
	return 0;
}
