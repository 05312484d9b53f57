// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/file.h"

#include "parallel.h"
#include "report.h"

#define JSON_STYLE (JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | \
		    JSON_C_TO_STRING_NOSLASHESCAPE)
#define MAX_COLUMNS 24

void lab_add_count(struct json_object *object, const char *key, u64 value)
{
	json_object_object_add(object, key, json_object_new_uint64(value));
}

void lab_add_real(struct json_object *object, const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.5g", value);
	json_object_object_add(object, key, isfinite(value) ?
			       json_object_new_double_s(value, text) : NULL);
}

void lab_add_text(struct json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, json_object_new_string(text));
}

void lab_add_flag(struct json_object *object, const char *key, bool value)
{
	json_object_object_add(object, key, json_object_new_boolean(value));
}

struct json_object *lab_add_row(struct json_object *object, const char *key)
{
	struct json_object *table = json_object_object_get(object, key);
	struct json_object *row = json_object_new_object();

	if (!table) {
		table = json_object_new_array();
		json_object_object_add(object, key, table);
	}
	json_object_array_add(table, row);
	return row;
}

static const char *text_of(struct json_object *value)
{
	if (json_object_is_type(value, json_type_boolean))
		return json_object_get_boolean(value) ? "yes" : "no";
	return value ? json_object_get_string(value) : "-";
}

static void print_key(const char *key, int width)
{
	for (; *key; key++, width--)
		putchar(*key == '_' ? ' ' : *key);
	printf("%*s", width > 0 ? width : 0, "");
}

static int widest(int width, const char *text)
{
	return (int)strlen(text) > width ? (int)strlen(text) : width;
}

/* The first row names the columns. */
static void print_table(const char *title, struct json_object *table)
{
	const size_t rows = json_object_array_length(table);
	const char *keys[MAX_COLUMNS];
	int widths[MAX_COLUMNS];
	struct json_object_iter at;
	size_t columns = 0;

	json_object_object_foreachC(json_object_array_get_idx(table, 0), at)
		if (columns < MAX_COLUMNS)
			keys[columns++] = at.key;

	putchar('\n');
	print_key(title, 0);
	puts(":");
	for (size_t c = 0; c < columns; c++) {
		widths[c] = widest(0, keys[c]);
		for (size_t r = 0; r < rows; r++)
			widths[c] = widest(widths[c], text_of(json_object_object_get(
				json_object_array_get_idx(table, r), keys[c])));
		widths[c] *= c + 1 < columns;
		fputs("  ", stdout);
		print_key(keys[c], widths[c]);
	}
	putchar('\n');
	for (size_t r = 0; r < rows; r++) {
		struct json_object *row = json_object_array_get_idx(table, r);

		for (size_t c = 0; c < columns; c++)
			printf("  %-*s", widths[c],
			       text_of(json_object_object_get(row, keys[c])));
		putchar('\n');
	}
}

static void print_text(struct json_object *report)
{
	struct json_object_iter at;
	int width = 0;

	json_object_object_foreachC(report, at)
		width = widest(width, at.key);
	json_object_object_foreachC(report, at) {
		if (json_object_is_type(at.val, json_type_array))
			continue;
		print_key(at.key, width + 2);
		puts(text_of(at.val));
	}
	json_object_object_foreachC(report, at)
		if (json_object_is_type(at.val, json_type_array))
			print_table(at.key, at.val);
}

int lab_report(struct json_object *report, bool as_json)
{
	struct pufkey_error error;

	lab_progress_clear();
	if (lab_is_leader() && as_json)
		puts(json_object_to_json_string_ext(report, JSON_STYLE));
	else if (lab_is_leader())
		print_text(report);
	json_object_put(report);

	if (!fflush(stdout) && !ferror(stdout))
		return PUFKEY_EXIT_OK;
	pufkey_error_set(&error, "cannot write the output: %s", strerror(errno));
	return lab_refuse(&error);
}

int lab_json_write(struct json_object *object, const char *path, bool replace,
		   struct pufkey_error *error)
{
	const char *json = json_object_to_json_string_ext(object, JSON_STYLE);
	const size_t bytes = strlen(json) + 1;
	char *text = pufkey_alloc(bytes + 1, 1);
	int status;

	snprintf(text, bytes + 1, "%s\n", json);
	status = pufkey_file_write(path, text, bytes, 0666, replace, error);
	pufkey_free(text);
	return status;
}

int lab_refuse(const struct pufkey_error *error)
{
	lab_progress_clear();
	if (lab_is_leader())
		fprintf(stderr, "pufkey-lab: %s\n", error->text);
	return PUFKEY_EXIT_NO;
}

int lab_misuse(const char *format, ...)
{
	struct pufkey_error error;
	va_list args;

	va_start(args, format);
	vsnprintf(error.text, sizeof(error.text), format, args);
	va_end(args);
	lab_refuse(&error);
	return PUFKEY_EXIT_USAGE;
}
