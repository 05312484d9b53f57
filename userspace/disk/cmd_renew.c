// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "commands.h"
#include "copies.h"
#include "derived.h"
#include "module.h"
#include "renew.h"

/* From @path, or without one from the module. Returns 1, or 0 if there is no such file. */
static int take(const char *path, const char *name, struct helper_file *helper,
		struct pufkey_error *error)
{
	struct helper_set *set;
	int ret;

	if (!path)
		return module_take(name, helper, error);
	set = pufkey_alloc(1, sizeof(*set));
	ret = copies_choose(path, set, error);
	if (!ret)
		*helper = set->file[set->count - 1];
	pufkey_free(set);
	return ret ?: 1;
}

static int find_key(const struct request *request, struct renewal *renewal, u8 key[DISK_KEY_BYTES],
		    struct pufkey_error *error)
{
	struct pufkey_error ignored;

	if (request->given[OPT_DERIVED]) {
		renewal->key = key;
		return derived_read(request->given[OPT_DERIVED], key, error);
	}
	/* The module's key says nothing about a file that came from elsewhere. */
	if (!request->given[OPT_HELPER] && !module_disk_key(key, &ignored))
		renewal->key = key;
	return 0;
}

/* A place that fails does not keep the renewal from the others. */
static int renew_all(char *const *place, const struct renewal *renewal, struct pufkey_error *error)
{
	struct pufkey_error latest;
	int ret = 0;

	for (; *place; place++) {
		if (!renew_place(*place, renewal, &latest))
			continue;
		if (ret)
			fprintf(stderr, "pufkey-disk: %s\n", error->text);
		*error = latest;
		ret = -1;
	}
	return ret;
}

static int renew(const struct request *request, struct renewal *renewal, u8 key[DISK_KEY_BYTES],
		 struct pufkey_error *error)
{
	int ret;

	if (!request->given[OPT_RENEWED] &&
	    (request->given[OPT_HELPER] || request->given[OPT_DERIVED]))
		return pufkey_fail(error, "--helper and --derived describe --renewed; give that too");
	ret = take(request->given[OPT_RENEWED], "renewed", &renewal->renewed, error);
	if (ret <= 0)
		return ret;
	ret = take(request->given[OPT_HELPER], "helper", &renewal->in_use, error);
	if (!ret)
		return pufkey_fail(error,
				   "the module has no helper file in use; name the file that was renewed with --helper");
	if (ret < 0 || find_key(request, renewal, key, error))
		return -1;
	return renew_all(request->operand, renewal, error);
}

int cmd_renew(const struct request *request, struct pufkey_error *error)
{
	struct renewal *renewal = pufkey_alloc(1, sizeof(*renewal));
	u8 *key = pufkey_alloc(DISK_KEY_BYTES, 1);
	const int ret = renew(request, renewal, key, error);

	pufkey_free(key);
	pufkey_free(renewal);
	return ret;
}
