/* SPDX-License-Identifier: GPL-2.0 */
/* Output for programs. Fields may be added, but never renamed or removed. */
#ifndef PUFKEY_TOOL_JSON_H
#define PUFKEY_TOOL_JSON_H

#include <json-c/json.h>
#include <libpufkey.h>

#include "lib/base/findings.h"

/* A part of a report, without the files in it. */
struct json_object *json_of(const struct libpufkey_report *report);

static inline struct json_object *json_group(void)
{
	return json_object_new_object();
}

void json_put_boolean(struct json_object *to, const char *key, bool value);

/* These two put null unless @known, or for NULL. */
void json_put_integer(struct json_object *to, const char *key, bool known, u64 value);
void json_put_string(struct json_object *to, const char *key, const char *value);

struct json_object *json_put_array(struct json_object *to, const char *key);
struct json_object *json_append_group(struct json_object *array);

/* Each output has its own word for a @refusal. */
void json_put_findings(struct json_object *to, const struct pufkey_findings *findings,
		       const char *refusal);

/* Prints and releases @object. */
void json_print(struct json_object *object);

#endif
