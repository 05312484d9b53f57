/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_CODEFILE_WRITE_H
#define PUFKEY_CODEFILE_WRITE_H

#include "codefile.h"

struct json_object;

/* The file's contents. Release them with json_object_put(). */
struct json_object *pufkey_codefile_json(const struct pufkey_design *design);

#endif
