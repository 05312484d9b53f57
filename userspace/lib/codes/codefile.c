// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/bits.h>

#include "codefile.h"
#include "json_read.h"
#include "rank.h"

static int get_rate(struct json_object *object, const char *key, double below,
		    double *value, struct pufkey_error *e)
{
	if (pufkey_json_real(object, key, value, e))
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

static int get_generators(struct json_object *root, struct pufkey_code *code,
			  struct pufkey_error *e)
{
	struct json_object *array;
	u32 taps;

	if (pufkey_json_array(root, "generators", 2, PUFKEY_MAX_OUTPUTS, &array, e))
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
		if (pufkey_json_number(object, "count", 1, steps, &count, e))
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

	if (pufkey_json_array(root, "extras", 0, code->width - 1, &array, e))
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
	if (pufkey_json_number(root, "secret_bits", PUFKEY_MIN_SECRET_BITS,
			       PUFKEY_MAX_SECRET_BITS, &code->steps, e) ||
	    pufkey_json_number(root, "memory", PUFKEY_MIN_MEMORY, PUFKEY_MAX_MEMORY,
			       &code->memory, e) ||
	    get_generators(root, code, e) ||
	    pufkey_json_number(root, "width", code->outputs, PUFKEY_MAX_WIDTH,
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

static int get_design(struct json_object *root, void *result, struct pufkey_error *e)
{
	struct pufkey_design *design = result;
	const char *command;

	if (get_code(root, &design->code, e) ||
	    pufkey_json_number(root, "list_size", 1, PUFKEY_MAX_LIST,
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

int pufkey_codefile_parse(struct pufkey_design *design, const char *name, const u8 *file,
			  size_t bytes, struct pufkey_error *error)
{
	static const struct pufkey_json_format format = {
		.name = PUFKEY_CODEFILE_FORMAT,
		.version = PUFKEY_CODEFILE_VERSION,
		.noun = "code file",
		.remedy = "'pufkey-lab design' writes one.",
		.get = get_design,
	};

	memset(design, 0, sizeof(*design));
	return pufkey_json_read(&format, name, file, bytes, design, error);
}
