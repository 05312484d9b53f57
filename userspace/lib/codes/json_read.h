/* SPDX-License-Identifier: GPL-2.0 */
/* JSON files that name their format. All return 0, or -1 with the error set. */
#ifndef PUFKEY_JSON_READ_H
#define PUFKEY_JSON_READ_H

#include "lib/base/error.h"

#define PUFKEY_MAX_JSON_BYTES (1 << 20)

struct json_object;

struct pufkey_json_format {
	const char *name;		/* in the field "format" */
	unsigned int version;		/* the highest "format_version" known */
	const char *noun, *remedy;	/* for the message about a bad file */
	int (*get)(struct json_object *root, void *result, struct pufkey_error *e);
};

int pufkey_json_read(const struct pufkey_json_format *format, const char *name,
		     const u8 *file, size_t bytes, void *result, struct pufkey_error *error);

/* These take the field @key of @object. */
int pufkey_json_real(struct json_object *object, const char *key, double *value,
		     struct pufkey_error *e);
int pufkey_json_number(struct json_object *object, const char *key, unsigned int least,
		       unsigned int most, unsigned int *value, struct pufkey_error *e);
int pufkey_json_array(struct json_object *object, const char *key, size_t least,
		      size_t most, struct json_object **array, struct pufkey_error *e);

#endif
