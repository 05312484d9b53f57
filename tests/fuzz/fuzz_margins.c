// SPDX-License-Identifier: GPL-2.0
/* The reader of margin histories, and a boot added to whatever it accepts. */
#include "fuzz.h"
#include "pufkey/margins.h"

/* That of tests/cli/frozen/pairs.helper, as in the seed. */
#define DIGEST "5fa1e6c85f63d66153c8eaf4cbc59ec421c9608814cf6a1a2b50f969bab2f009"

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	const char *path = file_of(data, bytes);
	struct pufkey_error error = {};
	struct pufkey_margins margins;
	unsigned int first, latest;

	if (pufkey_margins_read(&margins, path, DIGEST, &error)) {
		require(strstr(error.text, path));
		return 0;
	}
	pufkey_margins_add(&margins, "now", 50);
	require(margins.count <= ARRAY_SIZE(margins.percent));
	if (pufkey_margins_medians(&margins, &first, &latest))
		require(first <= 100 && latest <= 100);
	return 0;
}
