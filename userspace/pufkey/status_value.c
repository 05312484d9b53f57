// SPDX-License-Identifier: GPL-2.0
#include "status_value.h"

#include <limits.h>
#include <string.h>

struct value value_from(FILE *file)
{
	struct value value = {};
	const size_t length =
		file ? fread(value.text, 1, sizeof(value.text) - 1, file) : 0;

	if (length && value.text[length - 1] == '\n')
		value.text[length - 1] = '\0';
	return value;
}

struct value value_read(const char *directory, const char *name)
{
	char path[PATH_MAX];
	struct value value;
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", directory, name);
	file = fopen(path, "re");
	value = value_from(file);
	if (file)
		fclose(file);
	return value;
}

bool value_is(const struct value *value, const char *text)
{
	return !strcmp(value->text, text);
}
