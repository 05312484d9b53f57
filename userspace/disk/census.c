// SPDX-License-Identifier: GPL-2.0
#include "census.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>

#include "volume.h"

#define CLASS "/sys/class/block/"

bool census_visit_one(const char *path, census_visitor visit, void *context)
{
	struct crypt_device *volume = volume_load(path);
	const bool over = volume && token_find(volume, TOKEN_TYPE, 0) >= 0 && visit(volume, context);

	crypt_free(volume);
	return over;
}

bool census_visit(census_visitor visit, void *context)
{
	char path[PATH_MAX];
	bool over = false;
	glob_t found;

	if (glob(CLASS "*", 0, NULL, &found))
		return false;
	for (size_t i = 0; !over && i < found.gl_pathc; i++) {
		snprintf(path, sizeof(path), "/dev/%s", found.gl_pathv[i] + strlen(CLASS));
		/* As sysfs spells a node in a directory. */
		for (char *mark; (mark = strchr(path, '!'));)
			*mark = '/';
		over = census_visit_one(path, visit, context);
	}
	globfree(&found);
	return over;
}
