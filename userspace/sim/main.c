// SPDX-License-Identifier: GPL-2.0
/* pufkey-sim: simulated PUF reads for the tests and the demo. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/bits.h>

#include "io/dump_files.h"
#include "io/program.h"
#include "lib/reads/reads.h"
#include "sim.h"

struct request {
	struct sim_source source;
	size_t bytes, oscillators, samples;
	bool raw;
};

static int usage(void)
{
	fputs("Usage: pufkey-sim sram [--chip 1] [--read 1] [--noise 0.04] [--bytes 4096]\n"
	      "                       [--ones 0.5] [--flip 0] [--stripes CELLS] [--age 0]\n"
	      "       pufkey-sim ro [--chip 1] [--read 1] [--noise 0.012] [--oscillators 512]\n"
	      "                     [--samples 1] [--raw]\n"
	      "       pufkey-sim window FILE [SAMPLE]\n"
	      "\n"
	      "sram prints a raw dump. ro prints CSV, with a column for each sample from\n"
	      "--read on, or with --raw one window of counters. window prints the bytes of\n"
	      "a dump in any format, or of one sample in a CSV file, counting from 1.\n"
	      "\n"
	      "--age is the share of the cells that have drifted from their first value.\n",
	      stderr);
	return PUFKEY_EXIT_USAGE;
}

static bool parse(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "chip", required_argument, NULL, 'c' },
		{ "read", required_argument, NULL, 'r' },
		{ "noise", required_argument, NULL, 'n' },
		{ "ones", required_argument, NULL, '1' },
		{ "flip", required_argument, NULL, 'f' },
		{ "stripes", required_argument, NULL, 'p' },
		{ "age", required_argument, NULL, 'a' },
		{ "bytes", required_argument, NULL, 'b' },
		{ "oscillators", required_argument, NULL, 'o' },
		{ "samples", required_argument, NULL, 's' },
		{ "raw", no_argument, NULL, 'w' },
		{}
	};
	int option;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		char *end = NULL;

		if (option == 'c')
			request->source.chip = strtoull(optarg, &end, 0);
		else if (option == 'r')
			request->source.read = strtoull(optarg, &end, 0);
		else if (option == 'n')
			request->source.noise = strtod(optarg, &end);
		else if (option == '1')
			request->source.ones = strtod(optarg, &end);
		else if (option == 'f')
			request->source.flip = strtod(optarg, &end);
		else if (option == 'p')
			request->source.stripes = strtoul(optarg, &end, 0);
		else if (option == 'a')
			request->source.age = strtod(optarg, &end);
		else if (option == 'b')
			request->bytes = strtoul(optarg, &end, 0);
		else if (option == 'o')
			request->oscillators = strtoul(optarg, &end, 0);
		else if (option == 's')
			request->samples = strtoul(optarg, &end, 0);
		else if (option == 'w')
			request->raw = true;
		else
			return false;
		if (end && (*end || end == optarg))
			return false;
	}
	return request->bytes && request->oscillators && request->samples &&
	       request->source.age >= 0 && request->source.age <= 1;
}

static void print_sram(const struct request *request)
{
	u8 *window = pufkey_alloc(request->bytes, 1);

	sim_sram(&request->source, window, request->bytes);
	fwrite(window, 1, request->bytes, stdout);
	pufkey_free(window);
}

static void print_ro(const struct request *request)
{
	const size_t bytes = request->oscillators * sizeof(u32);
	u8 *windows = pufkey_alloc(request->samples, bytes);
	struct sim_source source = request->source;

	for (size_t s = 0; s < request->samples; s++, source.read++)
		sim_ro(&source, windows + s * bytes, request->oscillators);
	if (request->raw)
		fwrite(windows, 1, bytes, stdout);
	for (size_t at = 0; !request->raw && at < bytes; at += sizeof(u32))
		for (size_t s = 0; s < request->samples; s++)
			printf("%u%c", pufkey_load32(windows + s * bytes + at),
			       s + 1 < request->samples ? ',' : '\n');
	pufkey_free(windows);
}

static int print_window(const char *path, const char *sample)
{
	const size_t number = sample ? strtoul(sample, NULL, 10) : 1;
	const struct pufkey_read_options options = {};
	struct pufkey_reads reads = {};
	struct pufkey_error error;
	int status = pufkey_reads_add(&reads, path, &options, &error);

	if (!status && (!number || number > reads.count))
		status = pufkey_fail(&error, "%s has no sample %zu", path, number);
	if (status)
		fprintf(stderr, "pufkey-sim: %s\n", pufkey_with_flags(error.text).text);
	else
		fwrite(reads.read[number - 1].data, 1, reads.read[number - 1].bytes,
		       stdout);
	pufkey_reads_free(&reads);
	return status || fflush(stdout) || ferror(stdout);
}

int main(int argc, char **argv)
{
	const char *kind = argc > 1 ? argv[1] : "";
	struct request request = {
		.source = { .chip = 1, .read = 1, .ones = 0.5 },
		.bytes = 4096,
		.oscillators = 512,
		.samples = 1,
	};

	pufkey_on_no_memory(pufkey_exit_for_memory);
	if (!strcmp(kind, "window") && (argc == 3 || argc == 4))
		return print_window(argv[2], argv[3]);
	request.source.noise = strcmp(kind, "ro") ? 0.04 : 0.012;
	if (argc < 2 || !parse(&request, argc - 1, argv + 1))
		return usage();
	if (!strcmp(kind, "sram") && optind + 1 == argc)
		print_sram(&request);
	else if (!strcmp(kind, "ro") && optind + 1 == argc)
		print_ro(&request);
	else
		return usage();
	return fflush(stdout) || ferror(stdout);
}
