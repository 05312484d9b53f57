// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include <stdio.h>

#include <pufkey/bits.h>

#include "codefile_write.h"

static struct json_object *octal(u32 value)
{
	char text[16];

	snprintf(text, sizeof(text), "%o", value);
	return json_object_new_string(text);
}

/* Without this, json-c prints 0.0149 with all of its 17 digits. */
static struct json_object *decimal(double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.15g", value);
	return json_object_new_double_s(value, text);
}

static void add_number(struct json_object *object, const char *key,
		       unsigned int value)
{
	json_object_object_add(object, key, json_object_new_int64(value));
}

static struct json_object *extra_json(const struct pufkey_extra *extra,
				      unsigned int steps)
{
	struct json_object *object = json_object_new_object();
	char marks[PUFKEY_MAX_STEPS + 1] = "";
	struct pufkey_extra even = { 0 };
	unsigned int count = 0;

	for (unsigned int t = 0; t < steps; t++) {
		marks[t] = pufkey_bit(extra->schedule, t) ? '1' : '0';
		count += marks[t] == '1';
	}
	pufkey_extra_spread(&even, steps, count);

	json_object_object_add(object, "output", octal(extra->output));
	json_object_object_add(object, "state", octal(extra->state));
	if (!memcmp(even.schedule, extra->schedule, DIV_ROUND_UP(steps, 8)))
		add_number(object, "count", count);
	else
		json_object_object_add(object, "schedule",
				       json_object_new_string(marks));
	return object;
}

struct json_object *pufkey_codefile_json(const struct pufkey_design *design)
{
	struct json_object *generators = json_object_new_array();
	struct json_object *extras = json_object_new_array();
	struct json_object *root = json_object_new_object();
	const struct pufkey_code *code = &design->code;

	for (unsigned int i = 0; i < code->outputs; i++)
		json_object_array_add(generators, octal(code->generators[i]));
	for (unsigned int e = 0; e < code->extras; e++)
		json_object_array_add(extras,
				      extra_json(&code->extra[e], code->steps));

	json_object_object_add(root, "format",
			       json_object_new_string(PUFKEY_CODEFILE_FORMAT));
	add_number(root, "format_version", PUFKEY_CODEFILE_VERSION);
	add_number(root, "secret_bits", code->steps);
	add_number(root, "memory", code->memory);
	add_number(root, "width", code->width);
	json_object_object_add(root, "generators", generators);
	json_object_object_add(root, "extras", extras);
	add_number(root, "list_size", design->list_size);
	json_object_object_add(root, "noise", decimal(design->noise));
	json_object_object_add(root, "failure_rate",
			       decimal(design->failure_rate));
	json_object_object_add(root, "command",
			       json_object_new_string(design->command));
	return root;
}
