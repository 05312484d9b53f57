/* SPDX-License-Identifier: GPL-2.0 */
/* The options, which mean the same in every command that takes them. */
#ifndef PUFKEY_OPTIONS_H
#define PUFKEY_OPTIONS_H

#include <libpufkey.h>

#include "io/program.h"
#include "lib/base/area.h"

enum option_id {
	OPT_OUTPUT,
	OPT_FORCE,
	OPT_HELPER,
	OPT_READ,
	OPT_CSR,
	OPT_ALGORITHM,
	OPT_DTB,
	OPT_SIZE,
	OPT_KEYS,
	OPT_CAPTURES,
	OPT_CAPTURES_BASE,
	OPT_COPY_TO,
	OPT_PROFILE,
	OPT_CODE,
	OPT_POLICY,
	OPT_NOISE,
	OPT_STRENGTH,
	OPT_MAX_BYTES,
	OPT_SELF_ENROLL,
	OPT_OFFSET,
	OPT_LENGTH,
	OPT_FRONT_END,
	OPT_MODEL,
	OPT_OLD_MODEL,
	OPT_SECRET_FILE,
	OPT_SALT,
	OPT_REUSE_CELLS,
	OPT_COPIES,
	OPT_OTHERS,
	OPT_CHIPS,
	OPT_PLOT,
	OPT_JSON,
	OPT_SYSFS,
	OPT_REQUIRE_CONFIRMED,
	OPT_RECORD,
	OPT_HISTORY,
	OPT_SET_POLICY,
	OPT_BASE,
	OPT_WINDOW,
	OPT_OLD_WINDOW,
	OPT_FORMAT,
	OPT_ENDIAN,
	OPT_HELP,
	OPT_COUNT,
};

#define OPT(name)	(UINT64_C(1) << OPT_##name)
#define OPTS_READ	(OPT(BASE) | OPT(WINDOW) | OPT(FORMAT) | OPT(ENDIAN))
#define OPTS_WRITE	(OPT(OUTPUT) | OPT(FORCE))
#define OPTS_RANGE	(OPT(OFFSET) | OPT(LENGTH))
#define OPTS_PLAN	(OPT(PROFILE) | OPT(CODE) | OPT(NOISE) | OPT(STRENGTH) | \
			 OPTS_RANGE | OPT(FRONT_END) | OPT(MODEL) | OPT(COPIES) | \
			 OPT(MAX_BYTES) | OPT(POLICY))

struct syntax {
	const char *synopsis, *about, *examples;
	u64 options;
	int min_operands, max_operands;
};

/* More captures or other boards than this go into a directory. */
#define MAX_CAPTURE_PATHS 64

struct options {
	const char *command;
	/* NULL if it was not given, and "" for one that takes no value. */
	const char *given[OPT_COUNT];
	char **operand;
	int operands;

	/* The options that are also the library's settings. The caller frees them. */
	struct libpufkey_settings *settings;

	u64 size;
	struct pufkey_address captures_base, copy_to;
	const char *capture[MAX_CAPTURE_PATHS];
	size_t captures;
	const char *other[MAX_CAPTURE_PATHS];
	size_t others;
};

#define KEEP_GOING (-1)

/* Returns KEEP_GOING, or the exit status once it has printed help or a fault. */
int options_parse(struct options *options, const struct syntax *syntax,
		  int argc, char **argv);

/* Prints a line, and returns PUFKEY_EXIT_USAGE. */
__printf(2, 3)
int usage_error(const struct options *options, const char *format, ...);

#endif
