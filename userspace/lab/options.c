// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/code.h>

#include "design/search.h"
#include "lib/enroll/fit.h"
#include "options.h"

#define MANY		1e15
#define AT(field)	offsetof(struct lab_options, field)

enum kind { FLAG, PATH, TEXT, CHOICE, COUNT, REAL };

static const struct spec {
	const char *name;
	const char *value;	/* for a CHOICE, the choices */
	enum kind kind;
	size_t offset;
	double least, most;
	const char *help;
} specs[] = {
	{ "profile", "NAME", TEXT, AT(profile), 0, 0, "a built-in code" },
	{ "code", "FILE", PATH, AT(code), 0, 0, "a code file" },
	{ "generators", "G,G...", TEXT, AT(generators), 0, 0, "a mother code, in octal" },
	{ "extras", "D:B,D...", TEXT, AT(extras), 0, 0, "other extra inputs, in hex" },
	{ "polar", "N", COUNT, AT(polar), 512, 1024, "a polar code of 512 or 1024 bits" },
	{ "puf-bits", "N", COUNT, AT(puf_bits), 2, PUFKEY_MAX_PUF_BITS, "the block length" },
	{ "secret-bits", "K", COUNT, AT(secret_bits), 1, PUFKEY_MAX_STEPS, "the secret's length" },
	{ "helper-bits", "W", COUNT, AT(helper_bits), 1, PUFKEY_MAX_PUF_BITS, "fix their number" },
	{ "memory", "M", COUNT, AT(memory), PUFKEY_MIN_MEMORY, PUFKEY_MAX_MEMORY, "2^M states" },
	{ "width", "N", COUNT, AT(width), 2, PUFKEY_MAX_WIDTH, "PUF bits for each secret bit" },
	{ "list", "L", COUNT, AT(list), 1, PUFKEY_MAX_LIST, "guesses to try against the tag" },
	{ "moving", "N", COUNT, AT(moving), 0, PUFKEY_MAX_SHARED, "inputs that move the state" },
	{ "freeze", "even|random", CHOICE, AT(freeze), 0, 0, "the frozen steps" },
	{ "channel", "end-to-end|plain", CHOICE, AT(channel), 0, 0, "plain has no quantizer" },
	{ "noise", "P", REAL, AT(noise), 0, 0.5, "the share of bits that flip" },
	{ "design-noise", "P", REAL, AT(design_noise), 1e-6, 0.5, "what a profile is sized for" },
	{ "read-noise", "P", REAL, AT(read_noise), 0, 0.4, "of the reads at enrollment" },
	{ "ones", "P", REAL, AT(ones), 0.01, 0.99, "the share of cells that are 1" },
	{ "reads", "N", COUNT, AT(reads), 1, 1000, "enroll from reads, with few cells noisy" },
	{ "chips", "N", COUNT, AT(chips), 1, 1e6, "chips to enroll" },
	{ "failure-rate", "P", REAL, AT(failure_rate), 1e-30, 0.1, "the target" },
	{ "distortion", "Q", REAL, AT(distortion), 0, 0.5, "of the quantizer" },
	{ "method", "paper|measured", CHOICE, AT(method), 0, 0, "by distortion, or by failures" },
	{ "tries", "N", COUNT, AT(tries), 1, PUFKEY_FIT_TRIES, "quantizations to keep the best of" },
	{ "terms", "N", COUNT, AT(terms), 1, 16, "weights to list" },
	{ "trials", "N", COUNT, AT(trials), 1, MANY, "how many, as 3000000 or 3e6" },
	{ "point-trials", "N", COUNT, AT(point_trials), 1000, MANY, "at most, for a curve's point" },
	{ "iterations", "N", COUNT, AT(iterations), 1, MANY, "generator sets to try" },
	{ "extra-iterations", "N", COUNT, AT(extra_iterations), 1, MANY, "columns to try" },
	{ "candidates", "N", COUNT, AT(candidates), 1, LAB_MAX_FINALISTS, "codes to measure" },
	{ "seed", "S", COUNT, AT(seed), 0, 0x1p64, "the same seed gives the same result" },
	{ "exact", NULL, FLAG, AT(exact), 0, 0, "compute the whole weight enumerator" },
	{ "estimate", NULL, FLAG, AT(estimate), 0, 0, "by importance sampling, not by counting" },
	{ "no-dither", NULL, FLAG, AT(no_dither), 0, 0, "show what the dither is for" },
	{ "quick", NULL, FLAG, AT(quick), 0, 0, "a preview, from very few trials" },
	{ "output", "PATH", PATH, AT(output), 0, 0, "where to write" },
	{ "checkpoint", "FILE", PATH, AT(checkpoint), 0, 0, "save progress here, and resume" },
	{ "force", NULL, FLAG, AT(force), 0, 0, "replace the output" },
	{ "json", NULL, FLAG, AT(json), 0, 0, "print JSON" },
};

_Static_assert(ARRAY_SIZE(specs) <= PUFKEY_MAX_OPTIONS, "a set of options is a u64");

/* Each heading of the help, and the first option under it. */
static const char *const groups[][2] = {
	{ "The code", "profile" },
	{ "The source and the target", "channel" },
	{ "The work", "method" },
	{ "Output", "output" },
};

struct parsing {
	struct pufkey_syntax syntax;
	struct lab_options *options;
};

static const struct spec *find_spec(const char *name)
{
	const struct spec *spec = specs;

	while (strcmp(spec->name, name) != 0)
		if (++spec == specs + ARRAY_SIZE(specs))
			abort();
	return spec;
}

static bool is_choice(const char *choices, const char *text)
{
	for (;; choices++) {
		const size_t length = strcspn(choices, "|");

		if (length == strlen(text) && !strncmp(choices, text, length))
			return true;
		choices += length;
		if (!*choices)
			return false;
	}
}

static int set_number(const struct pufkey_syntax *syntax, const struct spec *spec,
		      const char *text, void *field)
{
	const bool digits = !text[strspn(text, "0123456789")];
	char *end;
	const double value = strtod(text, &end);
	bool good = (isdigit((u8)*text) || *text == '.') && !*end &&
		    value >= spec->least && value <= spec->most;

	errno = 0;
	if (spec->kind == REAL)
		*(double *)field = value;
	else if (digits)
		*(u64 *)field = strtoull(text, NULL, 10);
	else if (good && value == floor(value) && value <= MANY)
		*(u64 *)field = (u64)value;
	else
		good = false;

	if (good && !errno)
		return KEEP_GOING;
	return pufkey_misuse(syntax, "--%s takes a %s from %g to %g, not '%s'", spec->name,
			     spec->kind == REAL ? "number" : "whole number",
			     spec->least, spec->most, text);
}

static int set(const struct parsing *parsing, const struct spec *spec, const char *text)
{
	void *field = (u8 *)parsing->options + spec->offset;

	if (spec->kind == COUNT || spec->kind == REAL)
		return set_number(&parsing->syntax, spec, text, field);
	if (spec->kind == CHOICE && !is_choice(spec->value, text))
		return pufkey_misuse(&parsing->syntax, "--%s takes %s, not '%s'", spec->name,
				     spec->value, text);
	if (spec->kind == FLAG)
		*(bool *)field = true;
	else
		*(const char **)field = text;
	return KEEP_GOING;
}

static void note_given(const struct spec *spec, const char *text,
		       struct lab_options *options)
{
	const size_t used = strlen(options->given), room = sizeof(options->given) - used;

	if (spec->kind != FLAG && spec->kind != PATH &&
	    (size_t)snprintf(options->given + used, room, " --%s %s", spec->name, text) >= room)
		options->given_cut_short = true;
}

static int take(void *context, unsigned int id, const char *text)
{
	const struct parsing *parsing = context;

	note_given(&specs[id], text, parsing->options);
	return set(parsing, &specs[id], text);
}

static void list_options(struct pufkey_option *table, struct pufkey_syntax *syntax,
			 const struct lab_use *uses)
{
	for (size_t id = 0; id < ARRAY_SIZE(specs); id++)
		table[id] = (struct pufkey_option){
			.name = specs[id].name, .value = specs[id].value, .help = specs[id].help,
		};
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		table[find_spec(groups[i][1]) - specs].group = groups[i][0];
	for (; uses->name; uses++) {
		const size_t id = (size_t)(find_spec(uses->name) - specs);

		table[id].preset = uses->preset;
		syntax->accepted |= UINT64_C(1) << id;
		if (uses->preset && !strcmp(uses->preset, LAB_REQUIRED))
			syntax->required |= UINT64_C(1) << id;
	}
}

int lab_options_parse(const struct pufkey_syntax *syntax, const struct lab_use *uses,
		      int argc, char **argv, struct lab_options *options)
{
	struct pufkey_option table[ARRAY_SIZE(specs)];
	const char *given[ARRAY_SIZE(specs)] = {};
	struct pufkey_program program = *syntax->program;
	struct parsing parsing = { *syntax, options };
	struct pufkey_arguments arguments = { .given = given, .take = take, .context = &parsing };
	int status;

	*options = (struct lab_options){
		.noise = NAN, .design_noise = NAN, .failure_rate = NAN, .distortion = NAN,
		.ones = NAN,
	};
	program.option = table;
	program.options = ARRAY_SIZE(table);
	parsing.syntax.program = &program;
	list_options(table, &parsing.syntax, uses);
	status = pufkey_parse_arguments(&parsing.syntax, argc, argv, &arguments);
	for (size_t id = 0; id < ARRAY_SIZE(specs) && status == KEEP_GOING; id++)
		if (!given[id] && table[id].preset)
			status = set(&parsing, &specs[id], table[id].preset);
	return status;
}
