// SPDX-License-Identifier: GPL-2.0
#include "options.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/margins.h"

/* Clear of every character that getopt_long() may return. */
#define FIRST_VALUE	256
#define MORE		"\n                       "

static const struct {
	const char *name, *value, *help;
} table[OPT_COUNT] = {
	[OPT_OUTPUT] = { "output", "FILE", "the file to write (also -o)" },
	[OPT_FORCE] = { "force", NULL, "replace that file if it exists" },
	[OPT_DTB] = { "dtb", "FILE", "the device tree that the board boots with" },
	[OPT_SIZE] = { "size", "BYTES", "of the window (4096)" },
	[OPT_KEYS] = { "keys", "LIST",
		"the keys to install, as TYPE:NAME:BYTES with commas" MORE
		"between them (user:app:32)" },
	[OPT_CAPTURES] = { "captures", "PATH",
		"captures of the bank from Linux, which show what is" MORE
		"written after the dumps; may be repeated" },
	[OPT_CAPTURES_BASE] = { "captures-base", "ADDR",
		"where they start, if not where the dumps do" },
	[OPT_COPY_TO] = { "copy-to", "ADDR",
		"RAM to which U-Boot will copy the window, for SRAM that" MORE
		"a later stage overwrites" },
	[OPT_PROFILE] = { "profile", "NAME",
		"sram (for memory) or ro (for counts), which size the" MORE
		"code; or a fixed one: paper-384-8, paper-384-11," MORE
		"paper-512-8, paper-512-11, compact" },
	[OPT_CODE] = { "code", "FILE", "a fixed code from 'pufkey-lab design'" },
	[OPT_NOISE] = { "noise", "P",
		"the share of cells that may differ at boot (for sram" MORE
		"0.15, or more if the reads show more)" },
	[OPT_STRENGTH] = { "strength", "BITS", "128 (the default) or 256" },
	[OPT_OFFSET] = { "offset", "BYTES", "use nothing before this; 4096, 0x1000 or 4K" },
	[OPT_LENGTH] = { "length", "BYTES", "use this much from there, not only what is needed" },
	[OPT_FRONT_END] = { "front-end", "KIND", "pairs or cells: how memory becomes bits" },
	[OPT_MODEL] = { "model", "FILE", "the fleet model, for ring-oscillator counts" },
	[OPT_OLD_MODEL] = { "old-model", "FILE", "the old helper file's model, if it differs" },
	[OPT_SECRET_FILE] = { "secret-file", "FILE",
		"take the root from 32 random bytes or 64 hex digits" },
	[OPT_REUSE_CELLS] = { "reuse-cells", NULL,
		"allow the old cells; the two files then give the keys" MORE
		"away to whoever has both" },
	[OPT_CHIPS] = { "chips", NULL, "take each argument for another chip" },
	[OPT_PLOT] = { "plot", "FILE.svg", "draw bias and stability across the window" },
	[OPT_JSON] = { "json", NULL, "print JSON" },
	[OPT_SYSFS] = { "sysfs", "DIR", "in place of /sys/kernel/pufkey" },
	[OPT_RECORD] = { "record", NULL, "add this boot's margin to the history" },
	[OPT_HISTORY] = { "history", "FILE", "in place of " PUFKEY_MARGINS_PATH },
	[OPT_SET_POLICY] = { "set-policy", NULL, "also encrypt DIRECTORY, which must be empty" },
	[OPT_BASE] = { "base", "ADDR", "where a dump without addresses starts" },
	[OPT_WINDOW] = { "window", "ADDR+SIZE",
		"the part of the dumps that the module will see, such as" MORE
		"0x938000+4096; offsets then count from ADDR" },
	[OPT_OLD_WINDOW] = { "old-window", "ADDR+SIZE",
		"the old helper file's window, if it differs" },
	[OPT_FORMAT] = { "format", "NAME", "the reads' format, if their content does not tell" },
	[OPT_ENDIAN] = { "endian", "ORDER", "little (the default) or big, for dumps of words" },
	[OPT_HELP] = { "help", NULL, "print this" },
};

int usage_error(const struct options *options, const char *format, ...)
{
	va_list arguments;

	fprintf(stderr, "pufkey %s: ", options->command);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fprintf(stderr, "; see 'pufkey %s --help'\n", options->command);
	return PUFKEY_EXIT_USAGE;
}

static int print_help(const char *command, const struct syntax *syntax)
{
	printf("Usage: pufkey %s %s\n\n%s\nOptions:\n", command, syntax->synopsis,
	       syntax->about);
	for (unsigned int id = 0; id < OPT_COUNT; id++) {
		char left[32];

		if (!((syntax->options | OPT(HELP)) >> id & 1))
			continue;
		snprintf(left, sizeof(left), "--%s %s", table[id].name,
			 table[id].value ? table[id].value : "");
		printf("  %-20s%s%s\n", left, strlen(left) > 20 ? MORE : " ", table[id].help);
	}
	printf("\nExamples:\n%s", syntax->examples);
	return PUFKEY_EXIT_OK;
}

/* Decimal or 0x, then K or M. A leading zero does not make it octal. */
static bool parse_bytes(const char *text, size_t *bytes)
{
	unsigned long long value;
	unsigned int shift = 0;
	char *end;

	if (!isdigit((u8)text[0]))
		return false;
	value = strtoull(text, &end, tolower((u8)text[1]) == 'x' ? 16 : 10);
	if (toupper((u8)*end) == 'K' || *end == 'M') {
		shift = *end++ == 'M' ? 20 : 10;
		end += strcmp(end, "iB") ? 0 : 2;
	}
	*bytes = (size_t)value << shift;
	return !*end && value <= PUFKEY_MAX_OFFSET_BYTES >> shift;
}

/*
 * Returns what follows the address, or NULL. U-Boot prints hex with leading
 * zeros and no 0x, and that must not pass for decimal.
 */
static const char *take_address(const char *text, u64 *address)
{
	char *end;

	if (!isdigit((u8)text[0]) || (text[0] == '0' && isdigit((u8)text[1])))
		return NULL;
	errno = 0;
	*address = strtoull(text, &end, tolower((u8)text[1]) == 'x' ? 16 : 10);
	return errno ? NULL : end;
}

/* This and the next two return NULL, or what the value must be. */
static const char *parse_address(const char *text, struct pufkey_address *address)
{
	const char *end = take_address(text, &address->value);

	address->known = true;
	if (!end || *end)
		return "an address of up to 64 bits, such as 0x900000";
	return address->value % PUFKEY_WORD_BYTES ? "an address that is a multiple of 4" : NULL;
}

static const char *parse_size(const char *text, u64 *size)
{
	size_t bytes;

	if (!parse_bytes(text, &bytes) || bytes < PUFKEY_MIN_WINDOW_BYTES ||
	    bytes % PUFKEY_WORD_BYTES)
		return "a size from 32 bytes to 1024M that is a multiple of 4";
	*size = bytes;
	return NULL;
}

static const char *parse_window(const char *text, struct pufkey_area *window)
{
	const char *end = take_address(text, &window->start), *wanted;

	if (!end || *end != '+')
		return "an address and a size, such as 0x938000+4096";
	if (window->start % PUFKEY_WORD_BYTES)
		return "an address that is a multiple of 4";
	wanted = parse_size(end + 1, &window->bytes);
	if (!wanted && window->bytes > UINT64_MAX - window->start)
		return "a window that ends within 64 bits";
	return wanted;
}

static bool parse_noise(const char *text, double *noise)
{
	char *end;

	*noise = strtod(text, &end);
	if (*end == '%') {
		*noise /= 100;
		end++;
	}
	return !*end && *noise >= 1e-6 && *noise < 0.5;
}

/* 1 for @first, 2 for @second, or 0. */
static unsigned int which(const char *text, const char *first, const char *second)
{
	if (!strcmp(text, first))
		return 1;
	return strcmp(text, second) ? 0 : 2;
}

/* Returns NULL, or what the value must be. */
static const char *convert(struct options *options, enum option_id id,
			   const char *text)
{
	struct pufkey_request *request = &options->request;

	switch (id) {
	case OPT_PROFILE:
		options->profile = pufkey_profile_find(text);
		return options->profile >= 0 ? NULL :
		       "sram, ro, paper-384-8, paper-384-11, paper-512-8, paper-512-11 or compact";
	case OPT_NOISE:
		return parse_noise(text, &request->noise) ? NULL :
		       "a share above 0 and below 0.5, such as 0.15";
	case OPT_STRENGTH:
		request->strength = 128 * which(text, "128", "256");
		return request->strength ? NULL : "128 or 256";
	case OPT_OFFSET:
		return parse_bytes(text, &request->range.offset) ? NULL :
		       "a number of bytes up to 1024M";
	case OPT_LENGTH:
		return parse_bytes(text, &request->range.length) &&
		       request->range.length ? NULL : "a number of bytes from 1 to 1024M";
	case OPT_FRONT_END:
		request->front_end = (enum pufkey_front_end)which(text, "pairs", "cells");
		return request->front_end ? NULL : "pairs or cells";
	case OPT_SIZE:
		return parse_size(text, &options->size);
	case OPT_KEYS:
		return *text ? NULL : "a list such as user:app:32,logon:disk:64";
	case OPT_CAPTURES:
		if (!*text || options->captures == MAX_CAPTURE_PATHS)
			return "a file or a directory, at most 64 times";
		options->capture[options->captures++] = text;
		return NULL;
	case OPT_CAPTURES_BASE:
		return parse_address(text, &options->captures_base);
	case OPT_COPY_TO:
		return parse_address(text, &options->copy_to);
	case OPT_BASE:
		return parse_address(text, &options->placement.base);
	case OPT_WINDOW:
		return parse_window(text, &options->placement.window);
	case OPT_OLD_WINDOW:
		return parse_window(text, &options->old_window);
	case OPT_FORMAT:
		options->reading.format = text;
		return pufkey_read_format_known(text) ? NULL : pufkey_read_formats();
	case OPT_ENDIAN:
		options->reading.big_endian = !strcmp(text, "big");
		return which(text, "little", "big") ? NULL : "little or big";
	default:
		return table[id].value && !*text ? "a file's name" : NULL;
	}
}

static void list_options(struct option *list, u64 wanted)
{
	for (int id = 0; id < OPT_COUNT; id++) {
		if (wanted >> id & 1)
			*list++ = (struct option){
				.name = table[id].name,
				.has_arg = table[id].value ? required_argument : no_argument,
				.val = FIRST_VALUE + id,
			};
	}
}

static int check_whole(const struct options *options, const struct syntax *syntax)
{
	if (options->operands < syntax->min_operands ||
	    options->operands > syntax->max_operands)
		return usage_error(options, "usage: pufkey %s %s", options->command,
				   syntax->synopsis);
	if (syntax->options & OPT(OUTPUT) && !options->given[OPT_OUTPUT])
		return usage_error(options, "name the file to write with -o");
	if (options->given[OPT_PROFILE] && options->given[OPT_CODE])
		return usage_error(options, "give --profile or --code, not both");
	return KEEP_GOING;
}

int options_parse(struct options *options, const struct syntax *syntax,
		  int argc, char **argv)
{
	const char *letters = syntax->options & OPT(OUTPUT) ? ":ho:" : ":h";
	struct option list[OPT_COUNT + 1] = {};
	int found;

	*options = (struct options){ .command = argv[0], .profile = -1 };
	list_options(list, syntax->options | OPT(HELP));
	while ((found = getopt_long(argc, argv, letters, list, NULL)) != -1) {
		const int id = found == 'o' ? OPT_OUTPUT : found - FIRST_VALUE;
		const char *text = optarg ? optarg : "", *wanted;

		if (found == 'h' || id == OPT_HELP)
			return print_help(options->command, syntax);
		if (found == ':')
			return usage_error(options, "%s needs a value", argv[optind - 1]);
		if (id < 0 && optopt > 0 && optopt < FIRST_VALUE)
			return usage_error(options, "unknown option -%c", optopt);
		if (id < 0)
			return usage_error(options, "unknown option %s", argv[optind - 1]);
		options->given[id] = text;
		wanted = convert(options, (enum option_id)id, text);
		if (wanted)
			return usage_error(options, "--%s cannot be '%s': it takes %s",
					   table[id].name, text, wanted);
	}
	options->operand = argv + optind;
	options->operands = argc - optind;
	return check_whole(options, syntax);
}
