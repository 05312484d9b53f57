// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/bits.h>

#include "codefile.h"
#include "file.h"

#define MAX_FILE_BYTES (1 << 20)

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
		return pufkey_fail(e, "out of memory");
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
		return pufkey_fail(e, "text follows the code in line %u", line);
	return 0;
}

static int get_real(struct json_object *object, const char *key, double *value,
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

static int get_number(struct json_object *object, const char *key, unsigned int least,
		      unsigned int most, unsigned int *value,
		      struct pufkey_error *e)
{
	double real;

	if (get_real(object, key, &real, e))
		return -1;
	if (!(real >= least && real <= most) || real != (unsigned int)real)
		return pufkey_fail(e, "\"%s\" is %g, but must be a whole number from %u to %u",
				   key, real, least, most);
	*value = (unsigned int)real;
	return 0;
}

static int get_rate(struct json_object *object, const char *key, double below,
		    double *value, struct pufkey_error *e)
{
	if (get_real(object, key, value, e))
		return -1;
	if (!(*value > 0 && *value < below))
		return pufkey_fail(e, "\"%s\" is %g, but must lie between 0 and %g",
				   key, *value, below);
	return 0;
}

/* A bare number is refused: nothing would tell octal from decimal. */
static int get_octal(struct json_object *field, const char *what, unsigned int bits,
		     u32 *value, struct pufkey_error *e)
{
	const char *text = json_object_get_string(field);
	unsigned long long number;

	if (!json_object_is_type(field, json_type_string) || !*text ||
	    text[strspn(text, "01234567")])
		return pufkey_fail(e, "%s must be octal digits in quotes, not %.40s",
				   what, json_object_to_json_string(field));
	number = strtoull(text, NULL, 8);
	if (number >> bits)
		return pufkey_fail(e, "%s, %.40s, has more than %u bits", what,
				   text, bits);
	*value = (u32)number;
	return 0;
}

static int get_array(struct json_object *object, const char *key, size_t least,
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

static int get_generators(struct json_object *root, struct pufkey_code *code,
			  struct pufkey_error *e)
{
	struct json_object *array;
	u32 taps;

	if (get_array(root, "generators", 2, PUFKEY_MAX_OUTPUTS, &array, e))
		return -1;
	code->outputs = (unsigned int)json_object_array_length(array);
	for (unsigned int i = 0; i < code->outputs; i++) {
		if (get_octal(json_object_array_get_idx(array, i),
			      "a generator", code->memory + 1, &taps, e))
			return -1;
		if (!(taps & 1) || !(taps >> code->memory))
			return pufkey_fail(e, "generator %o lacks the first or the last of its %u taps",
					   taps, code->memory + 1);
		code->generators[i] = (u16)taps;
	}
	return 0;
}

static int get_schedule(struct json_object *object, unsigned int steps,
			struct pufkey_extra *extra, struct pufkey_error *e)
{
	struct json_object *schedule = json_object_object_get(object, "schedule");
	const char *marks = json_object_get_string(schedule);
	unsigned int count;

	if (!schedule) {
		if (get_number(object, "count", 1, steps, &count, e))
			return -1;
		pufkey_extra_spread(extra, steps, count);
		return 0;
	}
	if (json_object_object_get(object, "count"))
		return pufkey_fail(e, "an extra input has both \"count\" and \"schedule\"");
	if (strlen(marks) != steps || strspn(marks, "01") != steps ||
	    !strchr(marks, '1'))
		return pufkey_fail(e, "\"schedule\" must be %u characters 0 or 1, with at least one 1",
				   steps);
	for (unsigned int t = 0; t < steps; t++)
		pufkey_bit_or(extra->schedule, t, marks[t] == '1');
	return 0;
}

static int get_extras(struct json_object *root, struct pufkey_code *code,
		      struct pufkey_error *e)
{
	struct json_object *array;
	u32 state;

	if (get_array(root, "extras", 0, code->width - 1, &array, e))
		return -1;
	code->extras = (unsigned int)json_object_array_length(array);
	for (unsigned int i = 0; i < code->extras; i++) {
		struct json_object *object = json_object_array_get_idx(array, i);
		struct pufkey_extra *extra = &code->extra[i];

		if (get_octal(json_object_object_get(object, "output"),
			      "an extra input's \"output\"", code->width,
			      &extra->output, e) ||
		    get_octal(json_object_object_get(object, "state"),
			      "an extra input's \"state\"", code->memory,
			      &state, e) ||
		    get_schedule(object, code->steps, extra, e))
			return -1;
		extra->state = (u16)state;
	}
	return 0;
}

static int get_code(struct json_object *root, struct pufkey_code *code,
		    struct pufkey_error *e)
{
	if (get_number(root, "secret_bits", PUFKEY_MIN_SECRET_BITS,
		       PUFKEY_MAX_SECRET_BITS, &code->steps, e) ||
	    get_number(root, "memory", PUFKEY_MIN_MEMORY, PUFKEY_MAX_MEMORY,
		       &code->memory, e) ||
	    get_generators(root, code, e) ||
	    get_number(root, "width", code->outputs, PUFKEY_MAX_WIDTH,
		       &code->width, e) ||
	    get_extras(root, code, e))
		return -1;
	if (code->steps % 8)
		return pufkey_fail(e, "\"secret_bits\" must be a multiple of 8");
	if (!pufkey_code_valid(code))
		return pufkey_fail(e, "the generators have a common factor, so the encoder is catastrophic");
	if (pufkey_code_rank(code) != code->steps + pufkey_code_helper_bits(code))
		return pufkey_fail(e, "the encoder is rank-deficient: different inputs give the same word");
	return 0;
}

static int get_design(struct json_object *root, struct pufkey_design *design,
		      struct pufkey_error *e)
{
	const char *format, *command;
	unsigned int version;

	format = json_object_get_string(json_object_object_get(root, "format"));
	if (!format || strcmp(format, PUFKEY_CODEFILE_FORMAT) != 0)
		return pufkey_fail(e, "\"format\" is not \"" PUFKEY_CODEFILE_FORMAT "\"");
	if (get_number(root, "format_version", 1, UINT16_MAX, &version, e))
		return -1;
	if (version > PUFKEY_CODEFILE_VERSION)
		return pufkey_fail(e, "format version %u needs a newer pufkey",
				   version);
	if (get_code(root, &design->code, e) ||
	    get_number(root, "list_size", 1, PUFKEY_MAX_LIST,
		       &design->list_size, e) ||
	    get_rate(root, "noise", 0.5, &design->noise, e) ||
	    get_rate(root, "failure_rate", 1, &design->failure_rate, e))
		return -1;

	command = json_object_get_string(json_object_object_get(root, "command"));
	snprintf(design->command, sizeof(design->command), "%s",
		 command ? command : "");
	/* It is only ever shown, and real ones are printable ASCII. */
	for (char *c = design->command; *c; c++)
		if ((u8)*c < ' ' || (u8)*c > '~')
			*c = '?';
	return 0;
}

int pufkey_codefile_read(struct pufkey_design *design, const char *path,
			 struct pufkey_error *error)
{
	struct pufkey_error cause;
	struct json_object *root = NULL;
	size_t bytes;
	int status;
	u8 *data;

	if (pufkey_file_read(path, MAX_FILE_BYTES, &data, &bytes, error))
		return -1;
	memset(design, 0, sizeof(*design));
	status = parse_text(plain_text(data, bytes), &root, &cause);
	if (!status)
		status = get_design(root, design, &cause);
	json_object_put(root);
	free(data);
	if (status)
		return pufkey_fail(error, "%s is not a usable code file: %s. 'pufkey-lab design' writes one.",
				   path, cause.text);
	return 0;
}
