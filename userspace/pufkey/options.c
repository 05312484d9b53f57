// SPDX-License-Identifier: GPL-2.0
#include "options.h"

#include "lib/base/parse.h"
#include "margins.h"
#include "text.h"

#define OPTS_SETTINGS	(OPT(PROFILE) | OPT(NOISE) | OPT(STRENGTH) | OPT(FRONT_END) | \
			 OPTS_RANGE | OPTS_READ | OPT(OLD_WINDOW) | OPT(SALT) | OPT(MAX_BYTES))
/* Giving one of these turns the setting on. */
#define OPTS_SWITCHES	(OPT(REUSE_CELLS) | OPT(COPIES) | OPT(CHIPS) | OPT(PLOT) | OPT(SELF_ENROLL))

_Static_assert(OPT_COUNT <= PUFKEY_MAX_OPTIONS, "a set of options is a u64");

static const struct pufkey_option table[OPT_COUNT] = {
	[OPT_HELPER] = { .name = "helper", .value = "FILE", .group = "The identity",
		.help = "the helper file of another device" },
	[OPT_READ] = { .name = "read", .value = "READ",
		.help = "a read of that device" },
	[OPT_CSR] = { .name = "csr", .value = "SUBJECT",
		.help = "print a request, such as for /O=Acme/CN=board7" },
	[OPT_ALGORITHM] = { .name = "algorithm", .value = "NAME",
		.help = "p256 (the default) or ed25519" },
	[OPT_DTB] = { .name = "dtb", .value = "FILE", .group = "The board",
		.help = "the device tree that the board boots with" },
	[OPT_SIZE] = { .name = "size", .value = "BYTES",
		.help = "of the window (4096)" },
	[OPT_KEYS] = { .name = "keys", .value = "LIST",
		.help = "the keys to install, as TYPE:NAME:BYTES with commas between them (user:app:32)" },
	[OPT_CAPTURES] = { .name = "captures", .value = "PATH",
		.help = "captures of the bank from Linux, which show what is written after the dumps; may be repeated" },
	[OPT_CAPTURES_BASE] = { .name = "captures-base", .value = "ADDR",
		.help = "where they start, if not where the dumps do" },
	[OPT_COPY_TO] = { .name = "copy-to", .value = "ADDR",
		.help = "RAM to which U-Boot will copy the window, for SRAM that a later stage overwrites" },
	[OPT_PROFILE] = { .name = "profile", .value = "NAME", .group = "The code and the key",
		.help = "sram (for memory) or ro (for counts), which size the code; sram-compact or ro-compact, which do so with a far smaller file; or a fixed one: paper-384-8, paper-384-11, paper-512-8, paper-512-11, compact" },
	[OPT_CODE] = { .name = "code", .value = "FILE",
		.help = "a fixed code from 'pufkey-lab design'" },
	[OPT_POLICY] = { .name = "policy", .value = "FILE",
		.help = "the fleet's policy, from 'pufkey policy'" },
	[OPT_NOISE] = { .name = "noise", .value = "P",
		.help = "the share of cells that may differ at boot (for sram 0.15, or more if the reads show more)" },
	[OPT_STRENGTH] = { .name = "strength", .value = "BITS",
		.help = "128 (the default) or 256" },
	[OPT_MAX_BYTES] = { .name = "max-bytes", .value = "N",
		.help = "make the most robust helper file that fits in N bytes" },
	[OPT_SELF_ENROLL] = { .name = "self-enroll",
		.help = "let the module enroll by itself; the noise is then 0.25, or the most that the window holds" },
	[OPT_MODEL] = { .name = "model", .value = "FILE",
		.help = "the fleet model, for ring-oscillator counts" },
	[OPT_OLD_MODEL] = { .name = "old-model", .value = "FILE",
		.help = "the old helper file's model, if it differs" },
	[OPT_SECRET_FILE] = { .name = "secret-file", .value = "FILE",
		.help = "take the root from 32 random bytes or 64 hex digits" },
	[OPT_SALT] = { .name = "salt", .value = "TEXT",
		.help = "the module's salt, if it is given one" },
	[OPT_OFFSET] = { .name = "offset", .value = "BYTES", .group = "The cells to use",
		.help = "use nothing before this; 4096, 0x1000 or 4K" },
	[OPT_LENGTH] = { .name = "length", .value = "BYTES",
		.help = "use this much from there, not only what is needed" },
	[OPT_FRONT_END] = { .name = "front-end", .value = "KIND",
		.help = "pairs or cells: how memory becomes bits" },
	[OPT_REUSE_CELLS] = { .name = "reuse-cells",
		.help = "allow the old cells; the two files then give the keys away to whoever has both" },
	[OPT_OTHERS] = { .name = "others", .value = "PATH",
		.help = "reads of other boards with the same firmware; words that they share stay out of the key; may be repeated" },
	[OPT_BASE] = { .name = "base", .value = "ADDR", .group = "Reading the dumps",
		.help = "where a dump without addresses starts" },
	[OPT_WINDOW] = { .name = "window", .value = "ADDR+SIZE",
		.help = "the part of the dumps that the module will see, such as 0x938000+4096; offsets then count from ADDR" },
	[OPT_OLD_WINDOW] = { .name = "old-window", .value = "ADDR+SIZE",
		.help = "the old helper file's window, if it differs" },
	[OPT_FORMAT] = { .name = "format", .value = "NAME",
		.help = "the reads' format, if their content does not tell" },
	[OPT_ENDIAN] = { .name = "endian", .value = "ORDER",
		.help = "little (the default) or big, for dumps of words" },
	[OPT_COPIES] = { .name = "copies",
		.help = "identical reads are copies of one, and count as one" },
	[OPT_CHIPS] = { .name = "chips",
		.help = "take each argument for another chip" },
	[OPT_SYSFS] = { .name = "sysfs", .value = "DIR", .group = "The device",
		.help = "in place of /sys/kernel/pufkey" },
	[OPT_REQUIRE_CONFIRMED] = { .name = "require-confirmed",
		.help = "fail unless this boot confirms the enrollment" },
	[OPT_RECORD] = { .name = "record",
		.help = "add this boot's margin to the history" },
	[OPT_HISTORY] = { .name = "history", .value = "FILE",
		.help = "in place of " PUFKEY_MARGINS_PATH },
	[OPT_SET_POLICY] = { .name = "set-policy",
		.help = "also encrypt DIRECTORY, which must be empty" },
	[OPT_OUTPUT] = { .name = "output", .value = "FILE", .group = "Output",
		.help = "the file to write, or - for standard output" },
	[OPT_FORCE] = { .name = "force",
		.help = "replace that file if it exists" },
	[OPT_PLOT] = { .name = "plot", .value = "FILE.svg",
		.help = "draw what the reads show of bias and noise" },
	[OPT_JSON] = { .name = "json",
		.help = "print JSON" },
};

static const struct pufkey_program program = {
	.name = "pufkey", .option = table, .options = OPT_COUNT,
};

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

static int take(void *context, unsigned int index, const char *text)
{
	const enum option_id id = (enum option_id)index;
	struct options *options = context;
	const char *wanted;

	if (OPTS_SETTINGS >> id & 1)
		return set(options, id, text);
	wanted = convert(options, id, text);
	if (wanted)
		return usage_error(options, "--%s cannot be '%s': it takes %s", table[id].name,
				   text, wanted);
	return OPTS_SWITCHES >> id & 1 ? set(options, id, "yes") : KEEP_GOING;
}

static int check_whole(const struct options *options)
{
	const char *profile = options->given[OPT_PROFILE];

	if (options->syntax.accepted & OPT(OUTPUT) && !options->given[OPT_OUTPUT])
		return usage_error(options, "name the file to write with -o");
	/* The library refuses these two as well, but only once the files are loaded. */
	if (profile && options->given[OPT_CODE])
		return usage_error(options, "give --profile or --code, not both");
	if (options->given[OPT_MODEL] &&
	    (options->given[OPT_FRONT_END] || (profile && !strcmp(profile, "sram"))))
		return usage_error(options, "--profile sram and --front-end are for memory, not for ring-oscillator counts");
	return KEEP_GOING;
}

int options_parse(struct options *options, const struct pufkey_syntax *syntax,
		  int argc, char **argv)
{
	struct pufkey_arguments arguments = { .given = options->given, .take = take, .context = options };
	int status;

	*options = (struct options){ .syntax = *syntax, .settings = libpufkey_settings_new() };
	if (!options->settings)
		pufkey_exit_for_memory();
	options->syntax.program = &program;
	options->syntax.command = argv[0];
	status = pufkey_parse_arguments(&options->syntax, argc, argv, &arguments);
	options->operand = arguments.operand;
	options->operands = arguments.operands;
	return status == KEEP_GOING ? check_whole(options) : status;
}
