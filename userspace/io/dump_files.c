// SPDX-License-Identifier: GPL-2.0
#include "dump_files.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "file.h"
#include "lib/reads/reads.h"

static int take_file(const char *path, struct pufkey_dump_taker taker, struct pufkey_error *error)
{
	size_t bytes;
	int result;
	u8 *file;

	if (pufkey_file_read(path, PUFKEY_MAX_DUMP_FILE_BYTES, &file, &bytes, error))
		return -1;
	result = taker.take(taker.context, path, file, bytes, error);
	pufkey_free(file);
	return result;
}

/* Leaves out what file managers, editors and tidy people put beside reads. */
static int may_be_read(const struct dirent *entry)
{
	static const char *const clutter[] = {
		".*", "*~", "Thumbs.db", "desktop.ini", "README*",
	};

	for (size_t i = 0; i < ARRAY_SIZE(clutter); i++)
		if (!fnmatch(clutter[i], entry->d_name, FNM_CASEFOLD))
			return 0;
	return 1;
}

static const char *slash_after(const char *directory)
{
	return directory[strlen(directory) - 1] == '/' ? "" : "/";
}

/* Returns how many files it took, or -1. */
static int take_entry(const char *directory, const char *name, struct pufkey_dump_taker taker,
		      struct pufkey_error *error)
{
	const size_t bytes = strlen(directory) + strlen(name) + 2;
	char *path = pufkey_alloc(bytes, 1);
	struct stat st;
	int taken = 0;

	snprintf(path, bytes, "%s%s%s", directory, slash_after(directory), name);
	/* A dangling link is a lost read: let take_file() say so. */
	if (stat(path, &st) || S_ISREG(st.st_mode))
		taken = take_file(path, taker, error) ? -1 : 1;
	pufkey_free(path);
	return taken;
}

static int take_directory(const char *path, struct pufkey_dump_taker taker,
			  struct pufkey_error *error)
{
	struct dirent **entries;
	const int count = scandir(path, &entries, may_be_read, versionsort);
	bool any = false;
	int taken = 0;

	if (count < 0)
		return pufkey_fail(error, "cannot list %s: %s; check its permissions", path,
				   strerror(errno));
	if (count > PUFKEY_MAX_READS)
		taken = pufkey_fail(error, "%s holds more than the limit of %d reads; give fewer",
				    path, PUFKEY_MAX_READS);
	for (int i = 0; i < count; i++) {
		if (taken >= 0)
			taken = take_entry(path, entries[i]->d_name, taker, error);
		any |= taken > 0;
		free(entries[i]);
	}
	free((void *)entries);
	if (taken >= 0 && !any)
		return pufkey_fail(error,
				   "%s holds no reads, and subdirectories are not searched; name those, as in %s%s*/",
				   path, path, slash_after(path));
	return taken < 0 ? -1 : 0;
}

int pufkey_dump_files(const char *path, struct pufkey_dump_taker taker,
		      struct pufkey_error *error)
{
	struct stat st;

	if (strcmp(path, "-") != 0 && !stat(path, &st) && S_ISDIR(st.st_mode))
		return take_directory(path, taker, error);
	return take_file(path, taker, error);
}

struct parsing {
	struct pufkey_reads *reads;
	const struct pufkey_read_options *options;
};

static int parse(void *context, const char *path, const u8 *data, size_t bytes,
		 struct pufkey_error *error)
{
	const struct parsing *parsing = context;

	return pufkey_reads_parse(parsing->reads, path, data, bytes, parsing->options, error);
}

int pufkey_reads_add(struct pufkey_reads *reads, const char *path,
		     const struct pufkey_read_options *options, struct pufkey_error *error)
{
	struct parsing parsing = { reads, options };

	return pufkey_dump_files(path, (struct pufkey_dump_taker){ parse, &parsing }, error);
}
