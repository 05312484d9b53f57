/* SPDX-License-Identifier: GPL-2.0 */
/* The options, which mean the same in every command that takes them. */
#ifndef PUFKEY_OPTIONS_H
#define PUFKEY_OPTIONS_H

#include <libpufkey.h>

#include "io/arguments.h"
#include "lib/base/area.h"

/* In the order of the help. */
enum option_id {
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
	OPT_MODEL,
	OPT_OLD_MODEL,
	OPT_SECRET_FILE,
	OPT_SALT,
	OPT_OFFSET,
	OPT_LENGTH,
	OPT_FRONT_END,
	OPT_REUSE_CELLS,
	OPT_OTHERS,
	OPT_BASE,
	OPT_WINDOW,
	OPT_OLD_WINDOW,
	OPT_FORMAT,
	OPT_ENDIAN,
	OPT_COPIES,
	OPT_CHIPS,
	OPT_SYSFS,
	OPT_REQUIRE_CONFIRMED,
	OPT_RECORD,
	OPT_HISTORY,
	OPT_SET_POLICY,
	OPT_OUTPUT,
	OPT_FORCE,
	OPT_PLOT,
	OPT_JSON,
	OPT_COUNT,
};

#define OPT(name)	(UINT64_C(1) << OPT_##name)
#define OPTS_READ	(OPT(BASE) | OPT(WINDOW) | OPT(FORMAT) | OPT(ENDIAN))
#define OPTS_WRITE	(OPT(OUTPUT) | OPT(FORCE))
#define OPTS_RANGE	(OPT(OFFSET) | OPT(LENGTH))
#define OPTS_PLAN	(OPT(PROFILE) | OPT(CODE) | OPT(NOISE) | OPT(STRENGTH) | \
			 OPTS_RANGE | OPT(FRONT_END) | OPT(MODEL) | OPT(COPIES) | \
			 OPT(MAX_BYTES) | OPT(POLICY))

/* More captures or other boards than this go into a directory. */
#define MAX_CAPTURE_PATHS 64

struct options {
	struct pufkey_syntax syntax;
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

/* As pufkey_parse_arguments(). @syntax need not name the program or the command. */
int options_parse(struct options *options, const struct pufkey_syntax *syntax,
		  int argc, char **argv);

#define usage_error(options, ...) pufkey_misuse(&(options)->syntax, __VA_ARGS__)

#endif
