/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LAB_OPTIONS_H
#define LAB_OPTIONS_H

#include "io/arguments.h"

/* One that was not given and has no default is NULL, 0 or, if real, NAN. */
struct lab_options {
	const char *profile, *code, *generators, *output, *checkpoint;
	const char *channel, *method, *freeze, *extras;
	double noise, design_noise, failure_rate, distortion, ones, read_noise;
	u64 puf_bits, secret_bits, helper_bits, memory, width, list, polar, terms;
	u64 trials, point_trials, iterations, extra_iterations, candidates, seed;
	u64 chips, reads, tries, moving;
	bool json, force, exact, estimate, no_dither, quick;

	/* The options that were given and shape the result, as typed. */
	char given[224];
	bool given_cut_short;
};

/* An option that a command takes, and its default: a value, NULL or this. */
struct lab_use {
	const char *name;
	const char *preset;
};

#define LAB_REQUIRED "required"

/* As pufkey_parse_arguments(), with the options in @uses, which ends with an empty entry. */
int lab_options_parse(const struct pufkey_syntax *syntax, const struct lab_use *uses,
		      int argc, char **argv, struct lab_options *options);

#endif
