// SPDX-License-Identifier: GPL-2.0
/* pufkey-sim: simulated PUF reads for the tests and the demo. */
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/bits.h>

#include "io/arguments.h"
#include "io/dump_files.h"
#include "lib/reads/reads.h"
#include "sim.h"

enum option_id {
	OPT_CHIP, OPT_ONES, OPT_STRIPES, OPT_AGE, OPT_READ, OPT_NOISE, OPT_FLIP,
	OPT_BYTES, OPT_OSCILLATORS, OPT_SAMPLES, OPT_RAW, OPT_COUNT,
};

enum command_id { SRAM, RO, WINDOW };

#define OPT(name)	(UINT64_C(1) << OPT_##name)
#define OPTS_SOURCE	(OPT(CHIP) | OPT(READ) | OPT(NOISE))

struct request {
	struct pufkey_syntax syntax;
	struct sim_source source;
	size_t bytes, oscillators, samples;
	bool raw;
};

static const struct pufkey_option options[OPT_COUNT] = {
	[OPT_CHIP] = { .name = "chip", .value = "N", .help = "which chip (1)" },
	[OPT_ONES] = { .name = "ones", .value = "P", .help = "the share of cells that are 1 (0.5)" },
	[OPT_STRIPES] = { .name = "stripes", .value = "CELLS",
		.help = "a period, in whose second half the cells lean the other way" },
	[OPT_AGE] = { .name = "age", .value = "P",
		.help = "the share of cells that have drifted from their first value (0)" },
	[OPT_READ] = { .name = "read", .value = "N", .help = "which read of that chip (1)" },
	[OPT_NOISE] = { .name = "noise", .value = "P",
		.help = "the share of bits that a read gets wrong (0.04 for sram, 0.012 for ro)" },
	[OPT_FLIP] = { .name = "flip", .value = "P",
		.help = "further flips, which hit all cells alike (0)" },
	[OPT_BYTES] = { .name = "bytes", .value = "N", .help = "the length of the dump (4096)" },
	[OPT_OSCILLATORS] = { .name = "oscillators", .value = "N", .help = "how many (512)" },
	[OPT_SAMPLES] = { .name = "samples", .value = "N",
		.help = "columns, one for each read from --read on (1)" },
	[OPT_RAW] = { .name = "raw", .help = "print one window of counters, and not CSV" },
};

static const struct {
	const char *summary;
	struct pufkey_syntax syntax;
} commands[] = {
	[SRAM] = { "print a read of simulated SRAM", {
		.command = "sram",
		.about = "Print a raw dump of a simulated chip. The same numbers give the same dump.\n",
		.accepted = OPTS_SOURCE | OPT(ONES) | OPT(STRIPES) | OPT(AGE) | OPT(FLIP) | OPT(BYTES),
	} },
	[RO] = { "print the counts of simulated ring oscillators", {
		.command = "ro",
		.about = "Print a simulated chip's counts as CSV, with a row for each oscillator.\n",
		.accepted = OPTS_SOURCE | OPT(OSCILLATORS) | OPT(SAMPLES) | OPT(RAW),
	} },
	[WINDOW] = { "print a dump as the module would see it", {
		.command = "window",
		.operands = "FILE [SAMPLE]",
		.about = "Print the bytes of a dump in any format, or of one sample in a CSV file.\n"
			 "Samples count from 1.\n",
	} },
};

static const char *command_at(size_t index, const char **summary)
{
	if (index == ARRAY_SIZE(commands))
		return NULL;
	*summary = commands[index].summary;
	return commands[index].syntax.command;
}

static const struct pufkey_program program = {
	.name = "pufkey-sim", .command = command_at, .option = options, .options = OPT_COUNT,
};

static int take(void *context, unsigned int id, const char *text)
{
	struct request *request = context;
	struct sim_source *source = &request->source;
	double *const share[OPT_COUNT] = {
		[OPT_ONES] = &source->ones, [OPT_AGE] = &source->age,
		[OPT_NOISE] = &source->noise, [OPT_FLIP] = &source->flip,
	};
	size_t *const count[OPT_COUNT] = {
		[OPT_BYTES] = &request->bytes, [OPT_OSCILLATORS] = &request->oscillators,
		[OPT_SAMPLES] = &request->samples,
	};
	const char *wanted = "a whole number";
	bool in_range = true;
	char *end;

	if (id == OPT_RAW) {
		request->raw = true;
		return KEEP_GOING;
	}
	if (share[id]) {
		*share[id] = strtod(text, &end);
		in_range = *share[id] >= 0 && *share[id] <= 1;
		wanted = "a share from 0 to 1";
	} else if (count[id]) {
		*count[id] = strtoul(text, &end, 0);
		in_range = *count[id] && *text != '-';
		wanted = "a whole number from 1 up";
	} else if (id == OPT_STRIPES) {
		source->stripes = strtoul(text, &end, 0);
	} else {
		*(id == OPT_CHIP ? &source->chip : &source->read) = strtoull(text, &end, 0);
	}
	if (in_range && !*end && end != text)
		return KEEP_GOING;
	return pufkey_misuse(&request->syntax, "--%s cannot be '%s': it takes %s", options[id].name,
			     text, wanted);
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
	const struct pufkey_read_options reading = {};
	struct pufkey_reads reads = {};
	struct pufkey_error error;
	int status = pufkey_reads_add(&reads, path, &reading, &error);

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
	struct request request = {
		.source = { .chip = 1, .read = 1, .ones = 0.5 },
		.bytes = 4096,
		.oscillators = 512,
		.samples = 1,
	};
	const char *given[OPT_COUNT] = {};
	struct pufkey_arguments arguments = { .given = given, .take = take, .context = &request };
	size_t index;
	int status = pufkey_choose_command(&program, argc, argv, &index);

	if (status != KEEP_GOING)
		return status;
	pufkey_on_no_memory(pufkey_exit_for_memory);
	request.syntax = commands[index].syntax;
	request.syntax.program = &program;
	request.source.noise = index == RO ? 0.012 : 0.04;
	status = pufkey_parse_arguments(&request.syntax, argc - 1, argv + 1, &arguments);
	if (status != KEEP_GOING)
		return status;
	if (index == WINDOW)
		return print_window(arguments.operand[0], arguments.operand[1]);
	(index == RO ? print_ro : print_sram)(&request);
	return fflush(stdout) || ferror(stdout);
}
