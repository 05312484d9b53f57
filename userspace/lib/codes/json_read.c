// SPDX-License-Identifier: GPL-2.0
#include "json_read.h"

#include <json-c/json.h>
#include <stdlib.h>

/*
 * Drops a byte-order mark, and narrows UTF-16, which is how PowerShell saves
 * a command's output. Every field that matters is ASCII.
 */
static const char *plain_text(u8 *data, size_t bytes)
{
	const bool little = bytes >= 2 && data[0] == 0xff && data[1] == 0xfe;
	const bool big = bytes >= 2 && data[0] == 0xfe && data[1] == 0xff;
	size_t length = 0;

	if (!little && !big)
		return (char *)data +
		       (strncmp((char *)data, "\xef\xbb\xbf", 3) ? 0 : 3);
	for (size_t i = 2; i + 1 < bytes; i += 2) {
		const unsigned int unit = data[i + big] | data[i + little] << 8;

		data[length++] = unit < 128 ? (u8)unit : '?';
	}
	data[length] = 0;
	return (char *)data;
}

static int parse_text(const char *text, struct json_object **root, struct pufkey_error *e)
{
	struct json_tokener *tokener = json_tokener_new();
	enum json_tokener_error status;
	unsigned int line = 1;
	size_t end;

	if (!tokener)
		pufkey_no_memory();
	*root = json_tokener_parse_ex(tokener, text, (int)strlen(text) + 1);
	status = json_tokener_get_error(tokener);
	end = json_tokener_get_parse_end(tokener);
	json_tokener_free(tokener);

	for (size_t i = 0; i < end && text[i]; i++)
		line += text[i] == '\n';
	if (status != json_tokener_success)
		return pufkey_fail(e, "line %u is not JSON (%s)", line,
				   json_tokener_error_desc(status));
	if (end < strlen(text))
		return pufkey_fail(e, "text follows the JSON in line %u", line);
	return 0;
}

int pufkey_json_real(struct json_object *object, const char *key, double *value,
		     struct pufkey_error *e)
{
	struct json_object *field = json_object_object_get(object, key);

	if (!field)
		return pufkey_fail(e, "\"%s\" is missing", key);
	if (!json_object_is_type(field, json_type_int) &&
	    !json_object_is_type(field, json_type_double))
		return pufkey_fail(e, "\"%s\" must be a number, not %.40s", key,
				   json_object_to_json_string(field));
	*value = json_object_get_double(field);
	return 0;
}

int pufkey_json_number(struct json_object *object, const char *key, unsigned int least,
		       unsigned int most, unsigned int *value, struct pufkey_error *e)
{
	double real;

	if (pufkey_json_real(object, key, &real, e))
		return -1;
	if (!(real >= least && real <= most) || real != (unsigned int)real)
		return pufkey_fail(e, "\"%s\" is %g, but must be a whole number from %u to %u",
				   key, real, least, most);
	*value = (unsigned int)real;
	return 0;
}

int pufkey_json_array(struct json_object *object, const char *key, size_t least,
		      size_t most, struct json_object **array, struct pufkey_error *e)
{
	*array = json_object_object_get(object, key);
	if (!json_object_is_type(*array, json_type_array) ||
	    json_object_array_length(*array) < least ||
	    json_object_array_length(*array) > most)
		return pufkey_fail(e, "\"%s\" must be a list of %zu to %zu entries",
				   key, least, most);
	return 0;
}

static int check_format(struct json_object *root, const struct pufkey_json_format *format,
			struct pufkey_error *e)
{
	const char *name = json_object_get_string(json_object_object_get(root, "format"));
	unsigned int version;

	if (!name || strcmp(name, format->name) != 0)
		return pufkey_fail(e, "\"format\" is not \"%s\"", format->name);
	if (pufkey_json_number(root, "format_version", 1, UINT16_MAX, &version, e))
		return -1;
	if (version > format->version)
		return pufkey_fail(e, "format version %u needs a newer pufkey", version);
	return 0;
}

static void release(void *holder)
{
	json_object_put(*(struct json_object **)holder);
}

int pufkey_json_read(const struct pufkey_json_format *format, const char *name,
		     const u8 *file, size_t bytes, void *result, struct pufkey_error *error)
{
	struct json_object **root;
	struct pufkey_error cause;
	bool failed;
	u8 *data;

	if (bytes > PUFKEY_MAX_JSON_BYTES)
		return pufkey_fail(error,
				   "%s is over the limit of %d bytes; check that it is the right file",
				   name, PUFKEY_MAX_JSON_BYTES);
	root = pufkey_alloc_holder(sizeof(void *), release);
	data = pufkey_copy(file, bytes);
	failed = parse_text(plain_text(data, bytes), root, &cause) ||
		 check_format(*root, format, &cause) || format->get(*root, result, &cause);
	pufkey_free(root);
	pufkey_free(data);
	if (failed)
		return pufkey_fail(error, "%s is not a usable %s: %s. %s", name,
				   format->noun, cause.text, format->remedy);
	return 0;
}
