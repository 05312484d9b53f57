// SPDX-License-Identifier: GPL-2.0
/* The commands that move a helper file: to a partition, to a file and to the module. */
#include <stdio.h>
#include <unistd.h>

#include "commands.h"
#include "copies.h"
#include "io/file.h"
#include "module.h"
#include "partition.h"

int cmd_store(const struct request *request, struct pufkey_error *error)
{
	struct helper_set *set = pufkey_alloc(1, sizeof(*set));
	const int ret = copies_choose(request->operand[0], set, error) ?:
			partition_store(request->operand[1], set, request->given[OPT_FORCE], error);

	if (!ret)
		printf("Wrote two copies to %s.\n", request->operand[1]);
	pufkey_free(set);
	return ret;
}

static int save(const struct request *request, const struct helper_set *set,
		struct pufkey_error *error)
{
	const bool latest = request->given[OPT_LATEST];
	const struct helper_file *helper = &set->file[latest ? set->count - 1 : 0];
	const char *path = request->given[OPT_OUTPUT];

	if (!latest && set->count > 1)
		fprintf(stderr,
			"pufkey-disk: note: this file has been renewed, and may no longer give the key; --latest saves the newest\n");
	if (!strcmp(path, "-"))
		return pufkey_file_send(dup(STDOUT_FILENO), helper->data, helper->bytes, error);
	return pufkey_file_write(path, helper->data, helper->bytes, 0644, request->given[OPT_FORCE],
				 error);
}

int cmd_extract(const struct request *request, struct pufkey_error *error)
{
	struct helper_set *set = pufkey_alloc(1, sizeof(*set));
	const int ret = copies_choose(request->operand[0], set, error) ?: save(request, set, error);

	pufkey_free(set);
	return ret;
}

/* Goes on to the next set if the module turns out to have its keys from elsewhere. */
static int give(const struct helper_set *set, void *has_keys, struct pufkey_error *error)
{
	if (module_give_any(set, error))
		return -1;
	*(bool *)has_keys = true;
	return module_uses(set) ? 0 : -1;
}

int cmd_load(const struct request *request, struct pufkey_error *error)
{
	bool has_keys = false;

	if (copies_find(request->operand[0], give, &has_keys, error) && has_keys)
		fprintf(stderr,
			"pufkey-disk: warning: the module already has keys, from a helper file that is not in %s, which may be another device's\n",
			request->operand[0]);
	return has_keys ? 0 : -1;
}
