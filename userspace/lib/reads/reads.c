// SPDX-License-Identifier: GPL-2.0
#include "reads.h"

#include <stdio.h>

#include "lib/dump/dump.h"

/* Room for a sample's number in brackets. */
#define SUFFIX_BYTES 32

static struct pufkey_read sample_of(const struct dump *dump, size_t sample, size_t bytes)
{
	const size_t name_bytes = strlen(dump->name) + SUFFIX_BYTES;
	const struct pufkey_read read = {
		.name = pufkey_alloc(name_bytes, 1),
		.data = memcpy(pufkey_alloc(bytes, 1), dump->data + sample * bytes, bytes),
		.bytes = bytes,
		.address = dump->address,
	};

	if (dump->reads > 1)
		snprintf(read.name, name_bytes, "%s[%zu]", dump->name, sample + 1);
	else
		snprintf(read.name, name_bytes, "%s", dump->name);
	return read;
}

/* @reads changes only after the last allocation. */
static void append(struct pufkey_reads *reads, const struct dump *dump, size_t count)
{
	const size_t total = reads->count + count;
	const bool fits = total <= reads->room;
	struct pufkey_read *list = fits ? reads->read : pufkey_alloc(2 * total, sizeof(*list));

	for (size_t sample = 0; sample < count; sample++) {
		list[reads->count + sample] = sample_of(dump, sample, dump->bytes / count);
		list[reads->count + sample].file_index = reads->files;
	}
	if (!fits) {
		if (reads->count)
			memcpy(list, reads->read, reads->count * sizeof(*list));
		pufkey_free(reads->read);
		reads->read = list;
		reads->room = 2 * total;
	}
	reads->count = total;
}

static int keep(struct pufkey_reads *reads, struct dump *dump)
{
	static const char *const kinds[] = {
		[PUFKEY_READ_MEMORY] = "memory",
		[PUFKEY_READ_COUNTS] = "oscillator counts",
	};
	const enum pufkey_read_kind kind =
		dump->counters ? PUFKEY_READ_COUNTS : PUFKEY_READ_MEMORY;
	const size_t count = dump->reads;

	if (reads->count && kind != reads->kind)
		return dump_fail(dump, NULL,
				 "this holds %s, but %s holds %s; give reads of one PUF",
				 kinds[kind], reads->read[0].name,
				 kinds[reads->kind]);
	if (reads->count + count > PUFKEY_MAX_READS ||
	    reads->total_bytes + dump->bytes > PUFKEY_MAX_TOTAL_READ_BYTES)
		return dump_fail(dump, NULL,
				 "over the limit of %d reads or %zu GiB in all; give fewer reads",
				 PUFKEY_MAX_READS,
				 PUFKEY_MAX_TOTAL_READ_BYTES >> 30);
	append(reads, dump, count);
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
		.little_endian = options->little_endian,
		.error = error,
		.reads = 1,
	};
	int result = dump_read(&dump, options->format, file, bytes);

	if (!result)
		result = keep(reads, &dump);
	pufkey_free(dump.data);
	return result;
}

void pufkey_reads_free(struct pufkey_reads *reads)
{
	for (size_t i = 0; i < reads->count; i++) {
		pufkey_free(reads->read[i].name);
		pufkey_free(reads->read[i].data - reads->read[i].bytes_before);
	}
	pufkey_free(reads->read);
	*reads = (struct pufkey_reads){};
}
