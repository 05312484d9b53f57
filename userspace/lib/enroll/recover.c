// SPDX-License-Identifier: GPL-2.0
#include "recover.h"

enum pufkey_status pufkey_recover(const struct pufkey_helper *helper,
				  const struct pufkey_model *model,
				  struct pufkey_hash *hash,
				  const struct pufkey_read *read,
				  struct pufkey_result *result)
{
	enum pufkey_status status;
	void *scratch;

	memset(result, 0, sizeof(*result));
	if (read->bytes < helper->offset_bytes + helper->window_bytes)
		return PUFKEY_SHORT_READ;
	scratch = pufkey_alloc(pufkey_reconstruct_bytes(helper), 1);
	status = pufkey_reconstruct(helper, model, hash,
				    read->data + helper->offset_bytes, scratch,
				    result);
	pufkey_free(scratch);
	return status;
}
