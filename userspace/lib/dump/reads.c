// SPDX-License-Identifier: GPL-2.0
/* The list of reads, from files and directories. */
#include "dump.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "../file.h"
#include "../window.h"

static void append(struct pufkey_reads *reads, const struct dump *dump,
		   size_t sample, size_t bytes)
{
	const size_t name_bytes = strlen(dump->name) + 32;
	struct pufkey_read *read;

	if (reads->count >= reads->room) {
		reads->room = 2 * reads->count + 16;
		read = pufkey_alloc(reads->room, sizeof(*read));
		if (reads->count)
			memcpy(read, reads->read, reads->count * sizeof(*read));
		free(reads->read);
		reads->read = read;
	}
	read = &reads->read[reads->count++];
	read->name = pufkey_alloc(name_bytes, 1);
	if (dump->samples > 1)
		snprintf(read->name, name_bytes, "%s[%zu]", dump->name,
			 sample + 1);
	else
		snprintf(read->name, name_bytes, "%s", dump->name);
	read->file_index = reads->files;
	read->address = dump->address;
	read->bytes = bytes;
	read->data = pufkey_alloc(bytes, 1);
	memcpy(read->data, dump->data + sample * bytes, bytes);
}

static int keep(struct pufkey_reads *reads, struct dump *dump)
{
	static const char *const kinds[] = {
		[PUFKEY_READ_MEMORY] = "memory",
		[PUFKEY_READ_COUNTS] = "oscillator counts",
	};
	const enum pufkey_read_kind kind =
		dump->samples ? PUFKEY_READ_COUNTS : PUFKEY_READ_MEMORY;
	const size_t count = dump->samples ? dump->samples : 1;

	if (reads->count && kind != reads->kind)
		return dump_fail(dump, 0,
				 "this holds %s, but %s holds %s; give reads of one PUF",
				 kinds[kind], reads->read[0].name,
				 kinds[reads->kind]);
	if (reads->count + count > PUFKEY_MAX_READS ||
	    reads->total_bytes + dump->bytes > PUFKEY_MAX_TOTAL_READ_BYTES)
		return dump_fail(dump, 0,
				 "over the limit of %d reads or %zu GiB in all; give fewer reads",
				 PUFKEY_MAX_READS,
				 PUFKEY_MAX_TOTAL_READ_BYTES >> 30);
	for (size_t sample = 0; sample < count; sample++)
		append(reads, dump, sample, dump->bytes / count);
	reads->kind = kind;
	reads->total_bytes += dump->bytes;
	reads->files++;
	return 0;
}

int pufkey_reads_parse(struct pufkey_reads *reads, const char *name,
		       const u8 *file, size_t bytes,
		       const struct pufkey_read_options *options,
		       struct pufkey_error *error)
{
	struct dump dump = {
		.name = name,
		.big_endian = options->big_endian,
		.error = error,
	};
	int result = dump_read(&dump, options->format, file, bytes);

	if (!result)
		result = keep(reads, &dump);
	pufkey_free_secret(dump.data, dump.room);
	return result;
}

static int add_file(struct pufkey_reads *reads, const char *path,
		    const struct pufkey_read_options *options,
		    struct pufkey_error *error)
{
	size_t bytes;
	int result;
	u8 *file;

	if (pufkey_file_read(path, PUFKEY_MAX_DUMP_FILE_BYTES, &file, &bytes,
			     error))
		return -1;
	result = pufkey_reads_parse(reads, path, file, bytes, options, error);
	pufkey_free_secret(file, bytes);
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

static int add_entry(struct pufkey_reads *reads, const char *directory,
		     const char *name,
		     const struct pufkey_read_options *options,
		     struct pufkey_error *error)
{
	const size_t length = strlen(directory);
	const size_t bytes = length + strlen(name) + 2;
	char *path = pufkey_alloc(bytes, 1);
	struct stat st;
	int result = 0;

	snprintf(path, bytes, "%s%s%s", directory,
		 directory[length - 1] == '/' ? "" : "/", name);
	/* A dangling link is a lost read: let add_file() say so. */
	if (stat(path, &st) || S_ISREG(st.st_mode))
		result = add_file(reads, path, options, error);
	free(path);
	return result;
}

static int add_directory(struct pufkey_reads *reads, const char *path,
			 const struct pufkey_read_options *options,
			 struct pufkey_error *error)
{
	const size_t files = reads->files;
	struct dirent **entries;
	const int count = scandir(path, &entries, may_be_read, versionsort);
	int result = 0;

	if (count < 0)
		return pufkey_fail(error, "cannot list %s: %s; check its permissions",
				   path, strerror(errno));
	if (count > PUFKEY_MAX_READS)
		result = pufkey_fail(error,
				     "%s holds more than the limit of %d reads; give fewer",
				     path, PUFKEY_MAX_READS);
	for (int i = 0; i < count; i++) {
		if (!result)
			result = add_entry(reads, path, entries[i]->d_name,
					   options, error);
		free(entries[i]);
	}
	free((void *)entries);
	if (!result && reads->files == files)
		return pufkey_fail(error,
				   "%s holds no reads; name the directory that the files are in, since subdirectories are not searched",
				   path);
	return result;
}

int pufkey_reads_add(struct pufkey_reads *reads, const char *path,
		     const struct pufkey_read_options *options,
		     struct pufkey_error *error)
{
	struct stat st;

	if (strcmp(path, "-") != 0 && !stat(path, &st) && S_ISDIR(st.st_mode))
		return add_directory(reads, path, options, error);
	return add_file(reads, path, options, error);
}

void pufkey_reads_free(struct pufkey_reads *reads)
{
	for (size_t i = 0; i < reads->count; i++) {
		const struct pufkey_read whole = pufkey_read_whole(&reads->read[i]);

		free(whole.name);
		pufkey_free_secret(whole.data, whole.bytes);
	}
	free(reads->read);
	*reads = (struct pufkey_reads){};
}
