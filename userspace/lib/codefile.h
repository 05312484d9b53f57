/* SPDX-License-Identifier: GPL-2.0 */
/* Code files: a design as JSON. Documentation/lab.rst specifies the format. */
#ifndef PUFKEY_CODEFILE_H
#define PUFKEY_CODEFILE_H

#include "codes.h"

#define PUFKEY_CODEFILE_FORMAT	"pufkey-code"
#define PUFKEY_CODEFILE_VERSION	1

struct json_object;

/*
 * Returns 0 with a code that passes pufkey_code_valid() and whose inputs all
 * give different words, or -1 with @error set. The profile is "custom".
 */
int pufkey_codefile_read(struct pufkey_design *design, const char *path,
			 struct pufkey_error *error);

/* The file's contents. Release them with json_object_put(). */
struct json_object *pufkey_codefile_json(const struct pufkey_design *design);

/*
 * The dimension of Cq. Below steps + helper bits, some helper bits are
 * redundant, and W may then tell something about S.
 */
unsigned int pufkey_code_rank(const struct pufkey_code *code);

#endif
