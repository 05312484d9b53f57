// SPDX-License-Identifier: GPL-2.0
#include "json.h"

#include <stdio.h>

#include "io/program.h"
#include "text.h"

static struct json_object *real(double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.4g", value);
	return json_object_new_double_s(value, text);
}

static void put_finding(struct json_object *to, const char *level, const char *kind,
			const char *template)
{
	json_put_string(to, "level", level);
	json_put_string(to, "kind", kind);
	json_put_string(to, "text", pufkey_with_flags(template).text);
}

/* NOLINTNEXTLINE(misc-no-recursion): a report is a few levels deep */
static struct json_object *group_of(const struct libpufkey_report *report)
{
	const char *template = libpufkey_report_text(report, F(TEMPLATE));
	struct json_object *to = json_group();
	const struct libpufkey_report *part;

	if (template) {
		put_finding(to, libpufkey_report_text(report, F(LEVEL)),
			    libpufkey_report_text(report, F(KIND)), template);
		return to;
	}
	for (size_t i = 0; (part = libpufkey_report_at(report, i)); i++)
		if (libpufkey_report_type(part, NULL) != LIBPUFKEY_DATA)
			json_object_object_add(to, libpufkey_report_name(part), json_of(part));
	return to;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
struct json_object *json_of(const struct libpufkey_report *report)
{
	struct json_object *array;

	switch (libpufkey_report_type(report, NULL)) {
	case LIBPUFKEY_BOOLEAN:
		return json_object_new_boolean(!!libpufkey_report_integer(report, NULL));
	case LIBPUFKEY_INTEGER:
		return json_object_new_uint64(libpufkey_report_integer(report, NULL));
	case LIBPUFKEY_REAL:
		return real(libpufkey_report_real(report, NULL));
	case LIBPUFKEY_TEXT:
		return json_object_new_string(libpufkey_report_text(report, NULL));
	case LIBPUFKEY_GROUP:
		return group_of(report);
	case LIBPUFKEY_LIST:
		array = json_object_new_array();
		for (size_t i = 0; libpufkey_report_at(report, i); i++)
			json_object_array_add(array, json_of(libpufkey_report_at(report, i)));
		return array;
	default:
		return NULL;
	}
}

void json_put_boolean(struct json_object *to, const char *key, bool value)
{
	json_object_object_add(to, key, json_object_new_boolean(value));
}

void json_put_integer(struct json_object *to, const char *key, bool known, u64 value)
{
	json_object_object_add(to, key, known ? json_object_new_uint64(value) : NULL);
}

void json_put_string(struct json_object *to, const char *key, const char *value)
{
	json_object_object_add(to, key, value ? json_object_new_string(value) : NULL);
}

struct json_object *json_put_array(struct json_object *to, const char *key)
{
	struct json_object *array = json_object_new_array();

	json_object_object_add(to, key, array);
	return array;
}

struct json_object *json_append_group(struct json_object *array)
{
	struct json_object *object = json_group();

	json_object_array_add(array, object);
	return object;
}

void json_put_findings(struct json_object *to, const struct pufkey_findings *findings,
		       const char *refusal)
{
	struct json_object *array = json_put_array(to, "findings");

	for (size_t i = 0; i < findings->count; i++)
		put_finding(json_append_group(array),
			    pufkey_level_name(findings->finding[i].level, refusal),
			    findings->finding[i].kind, findings->finding[i].text);
}

void json_print(struct json_object *object)
{
	struct json_object *findings = json_object_get(json_object_object_get(object, "findings"));

	/* They stand last, where a person looks for them. */
	json_object_object_del(object, "findings");
	if (findings)
		json_object_object_add(object, "findings", findings);
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_PRETTY |
						    JSON_C_TO_STRING_SPACED |
						    JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}
