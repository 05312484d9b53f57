/* SPDX-License-Identifier: GPL-2.0 */
/* A command builds one JSON object, and prints it for programs or for people. */
#ifndef LAB_REPORT_H
#define LAB_REPORT_H

#include <json-c/json.h>

#include "io/program.h"

void lab_add_count(struct json_object *object, const char *key, u64 value);
void lab_add_real(struct json_object *object, const char *key, double value);
void lab_add_text(struct json_object *object, const char *key, const char *text);
void lab_add_flag(struct json_object *object, const char *key, bool value);

/* A new row, in the table that @object has under @key. */
struct json_object *lab_add_row(struct json_object *object, const char *key);

/* Prints @report on the leader, releases it, and returns the exit status. */
int lab_report(struct json_object *report, bool as_json);

int lab_json_write(struct json_object *object, const char *path, bool replace,
		   struct pufkey_error *error);

/* These print a message on the leader, and return the exit status. */
int lab_refuse(const struct pufkey_error *error);
__printf(1, 2) int lab_misuse(const char *format, ...);

#endif
