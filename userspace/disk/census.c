// SPDX-License-Identifier: GPL-2.0
#include "census.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>

#include "blank.h"
#include "header.h"
#include "volume.h"

#define CLASS "/sys/class/block/"

/* Whatever "open" could still load must count, and no other device is worth a copy in memory. */
static bool load(struct header *header, const struct block *block)
{
	struct pufkey_error ignored;

	header->volume = volume_load(block->path);
	return header->volume || (!blank_is_marked(block) && header_has_second(block) &&
				  !header_load(header, block, &ignored));
}

bool census_visit_one(const char *path, census_visitor visit, void *context)
{
	struct pufkey_error ignored;
	struct header header = {};
	struct block block;
	const bool over = !block_open(&block, path, false, &ignored) && load(&header, &block) &&
			  token_find(header.volume, TOKEN_TYPE, 0) >= 0 &&
			  visit(header.volume, context);

	header_free(&header);
	block_close(&block);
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
