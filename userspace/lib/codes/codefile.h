/* SPDX-License-Identifier: GPL-2.0 */
/* Code files: a design as JSON. Documentation/lab.rst specifies the format. */
#ifndef PUFKEY_CODEFILE_H
#define PUFKEY_CODEFILE_H

#include "codes.h"

#define PUFKEY_CODEFILE_FORMAT	"pufkey-code"
#define PUFKEY_CODEFILE_VERSION	1

/*
 * Returns 0 with a code that passes pufkey_code_valid() and whose inputs all
 * give different words, or -1 with @error set. The profile is "custom".
 */
int pufkey_codefile_parse(struct pufkey_design *design, const char *name, const u8 *file,
			  size_t bytes, struct pufkey_error *error);

#endif
