// SPDX-License-Identifier: GPL-2.0
/* The reader that $FORMAT names or, without it, detection and all of them. */
#include "fuzz.h"
#include "lib/dump/dump.h"
#include "lib/reads/reads.h"

static void check_reads(const struct pufkey_reads *reads)
{
	require(reads->count);
	for (size_t i = 0; i < reads->count; i++) {
		const size_t bytes = reads->read[i].bytes;

		require(bytes == reads->read[0].bytes);
		require(bytes && bytes <= PUFKEY_MAX_READ_BYTES);
		require(reads->kind == PUFKEY_READ_MEMORY ||
			(!(bytes % 4) && dump_oscillators_valid(bytes / 4)));
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	const char *format = getenv("FORMAT");
	const struct pufkey_read_options options = {
		.format = format && *format ? format : NULL,
		.big_endian = bytes % 8 == 7,
		.little_endian = bytes % 8 == 3,
	};
	struct pufkey_reads reads = {};
	struct pufkey_error error = {};

	if (pufkey_reads_parse(&reads, "input", data, bytes, &options, &error)) {
		/* A refusal names the file, and after a ';' the next step. */
		require(!strncmp(error.text, "input: ", 7));
		require(strchr(error.text, ';'));
		require(!reads.count);
	} else {
		check_reads(&reads);
	}
	pufkey_reads_free(&reads);
	return 0;
}
