// SPDX-License-Identifier: GPL-2.0
#include "options.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>

#include "lib/base/parse.h"
#include "margins.h"
#include "text.h"

/* Clear of every character that getopt_long() may return. */
#define FIRST_VALUE	256
#define MORE		"\n                       "

#define OPTS_SETTINGS	(OPT(PROFILE) | OPT(NOISE) | OPT(STRENGTH) | OPT(FRONT_END) | \
			 OPTS_RANGE | OPTS_READ | OPT(OLD_WINDOW) | OPT(SALT) | OPT(MAX_BYTES))
/* Giving one of these turns the setting on. */
#define OPTS_SWITCHES	(OPT(REUSE_CELLS) | OPT(COPIES) | OPT(CHIPS) | OPT(PLOT) | OPT(SELF_ENROLL))

static const struct {
	const char *name, *value, *help;
} table[OPT_COUNT] = {
	[OPT_OUTPUT] = { "output", "FILE", "the file to write, or - for standard output (also -o)" },
	[OPT_FORCE] = { "force", NULL, "replace that file if it exists" },
	[OPT_HELPER] = { "helper", "FILE", "the helper file of another device" },
	[OPT_READ] = { "read", "READ", "a read of that device" },
	[OPT_CSR] = { "csr", "SUBJECT", "print a request, such as for /O=Acme/CN=board7" },
	[OPT_ALGORITHM] = { "algorithm", "NAME", "p256 (the default) or ed25519" },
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
		"code; sram-compact or ro-compact, which do so with a" MORE
		"far smaller file; or a fixed one: paper-384-8," MORE
		"paper-384-11, paper-512-8, paper-512-11, compact" },
	[OPT_CODE] = { "code", "FILE", "a fixed code from 'pufkey-lab design'" },
	[OPT_POLICY] = { "policy", "FILE", "the fleet's policy, from 'pufkey policy'" },
	[OPT_NOISE] = { "noise", "P",
		"the share of cells that may differ at boot (for sram" MORE
		"0.15, or more if the reads show more)" },
	[OPT_STRENGTH] = { "strength", "BITS", "128 (the default) or 256" },
	[OPT_MAX_BYTES] = { "max-bytes", "N",
		"make the most robust helper file that fits in N bytes" },
	[OPT_SELF_ENROLL] = { "self-enroll", NULL,
		"let the module enroll by itself; the noise is then" MORE
		"0.25, or the most that the window holds" },
	[OPT_OFFSET] = { "offset", "BYTES", "use nothing before this; 4096, 0x1000 or 4K" },
	[OPT_LENGTH] = { "length", "BYTES", "use this much from there, not only what is needed" },
	[OPT_FRONT_END] = { "front-end", "KIND", "pairs or cells: how memory becomes bits" },
	[OPT_MODEL] = { "model", "FILE", "the fleet model, for ring-oscillator counts" },
	[OPT_OLD_MODEL] = { "old-model", "FILE", "the old helper file's model, if it differs" },
	[OPT_SECRET_FILE] = { "secret-file", "FILE",
		"take the root from 32 random bytes or 64 hex digits" },
	[OPT_SALT] = { "salt", "TEXT", "the module's salt, if it is given one" },
	[OPT_REUSE_CELLS] = { "reuse-cells", NULL,
		"allow the old cells; the two files then give the keys" MORE
		"away to whoever has both" },
	[OPT_COPIES] = { "copies", NULL, "identical reads are copies of one, and count as one" },
	[OPT_OTHERS] = { "others", "PATH",
		"reads of other boards with the same firmware; words" MORE
		"that they share stay out of the key; may be repeated" },
	[OPT_CHIPS] = { "chips", NULL, "take each argument for another chip" },
	[OPT_PLOT] = { "plot", "FILE.svg", "draw what the reads show of bias and noise" },
	[OPT_JSON] = { "json", NULL, "print JSON" },
	[OPT_SYSFS] = { "sysfs", "DIR", "in place of /sys/kernel/pufkey" },
	[OPT_REQUIRE_CONFIRMED] = { "require-confirmed", NULL,
				    "fail unless this boot confirms the enrollment" },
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

/* The library checks those options that are its settings, under the same names. */
static int set(struct options *options, enum option_id id, const char *value)
{
	struct libpufkey_report *report;
	int status = KEEP_GOING;

	if (libpufkey_settings_set(options->settings, table[id].name, value, &report))
		status = usage_error(options, "%s", pufkey_with_flags(first_finding(report)).text);
	libpufkey_report_free(report);
	return status;
}

/* Returns NULL, or what the value must be. */
static const char *convert(struct options *options, enum option_id id, const char *text)
{
	switch (id) {
	case OPT_SIZE:
		return pufkey_parse_window_size(text, &options->size);
	case OPT_KEYS:
		return *text ? NULL : "a list such as user:app:32,logon:disk:64";
	case OPT_CAPTURES:
		if (!*text || options->captures == MAX_CAPTURE_PATHS)
			return "a file or a directory, at most 64 times";
		options->capture[options->captures++] = text;
		return NULL;
	case OPT_OTHERS:
		if (!*text || options->others == MAX_CAPTURE_PATHS)
			return "a file or a directory, at most 64 times";
		options->other[options->others++] = text;
		return NULL;
	case OPT_CSR:
	case OPT_ALGORITHM:
		return NULL;
	case OPT_CAPTURES_BASE:
		return pufkey_parse_address(text, &options->captures_base);
	case OPT_COPY_TO:
		return pufkey_parse_address(text, &options->copy_to);
	default:
		return table[id].value && !*text ? "a file's name" : NULL;
	}
}

static int take(struct options *options, enum option_id id, const char *text)
{
	const char *wanted;

	options->given[id] = text;
	if (OPTS_SETTINGS >> id & 1)
		return set(options, id, text);
	wanted = convert(options, id, text);
	if (wanted)
		return usage_error(options, "--%s cannot be '%s': it takes %s", table[id].name,
				   text, wanted);
	return OPTS_SWITCHES >> id & 1 ? set(options, id, "yes") : KEEP_GOING;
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
	const char *profile = options->given[OPT_PROFILE];

	if (options->operands < syntax->min_operands ||
	    options->operands > syntax->max_operands)
		return usage_error(options, "usage: pufkey %s %s", options->command,
				   syntax->synopsis);
	if (syntax->options & OPT(OUTPUT) && !options->given[OPT_OUTPUT])
		return usage_error(options, "name the file to write with -o");
	/* The library refuses these two as well, but only once the files are loaded. */
	if (profile && options->given[OPT_CODE])
		return usage_error(options, "give --profile or --code, not both");
	if (options->given[OPT_MODEL] &&
	    (options->given[OPT_FRONT_END] || (profile && !strcmp(profile, "sram"))))
		return usage_error(options, "--profile sram and --front-end are for memory, not for ring-oscillator counts");
	return KEEP_GOING;
}

int options_parse(struct options *options, const struct syntax *syntax,
		  int argc, char **argv)
{
	const char *letters = syntax->options & OPT(OUTPUT) ? ":ho:" : ":h";
	struct option list[OPT_COUNT + 1] = {};
	int found;

	*options = (struct options){ .command = argv[0], .settings = libpufkey_settings_new() };
	if (!options->settings)
		pufkey_exit_for_memory();
	list_options(list, syntax->options | OPT(HELP));
	while ((found = getopt_long(argc, argv, letters, list, NULL)) != -1) {
		const int id = found == 'o' ? OPT_OUTPUT : found - FIRST_VALUE;
		int status;

		if (found == 'h' || id == OPT_HELP)
			return print_help(options->command, syntax);
		if (found == ':')
			return usage_error(options, "%s needs a value", argv[optind - 1]);
		if (id < 0 && optopt > 0 && optopt < FIRST_VALUE)
			return usage_error(options, "unknown option -%c", optopt);
		if (id < 0)
			return usage_error(options, "unknown option %s", argv[optind - 1]);
		status = take(options, (enum option_id)id, optarg ? optarg : "");
		if (status != KEEP_GOING)
			return status;
	}
	options->operand = argv + optind;
	options->operands = argc - optind;
	return check_whole(options, syntax);
}
