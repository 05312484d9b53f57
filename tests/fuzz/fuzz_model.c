// SPDX-License-Identifier: GPL-2.0
/* The parser of fleet models, and the front end's use of what it accepts. */
#include <pufkey/front_ro.h>

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	static u8 window[PUFKEY_MAX_OSCILLATORS * PUFKEY_COUNTER_BYTES];
	struct pufkey_hash *hash = pufkey_hash_new();
	u8 *file = copy_of(data, bytes);
	struct pufkey_model model;

	require(hash);
	mend_check(hash, file, bytes);
	if (pufkey_model_parse(&model, hash, file, bytes) == PUFKEY_OK) {
		s64 *coefficients = pufkey_alloc(model.oscillators, sizeof(s64));

		/* The largest counts are the likeliest to overflow. */
		memset(window, 0xff, sizeof(window));
		pufkey_ro_transform(window, model.oscillators, coefficients);
		for (unsigned int i = 0; i < model.entries; i++) {
			require(model.entry[i].index);
			pufkey_ro_deviation(coefficients, &model.entry[i]);
		}
		pufkey_free(coefficients);
	}
	pufkey_free(file);
	pufkey_hash_free(hash);
	return 0;
}
