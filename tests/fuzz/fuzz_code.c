// SPDX-License-Identifier: GPL-2.0
/* The reader of code files. */
#include "fuzz.h"
#include "lib/codes/codefile.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	struct pufkey_error error = {};
	struct pufkey_design design;

	if (pufkey_codefile_parse(&design, "the-file", data, bytes, &error)) {
		require(strstr(error.text, "the-file"));
	} else {
		require(pufkey_code_valid(&design.code));
		require(design.list_size && design.list_size <= PUFKEY_MAX_LIST);
	}
	return 0;
}
