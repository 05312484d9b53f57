// SPDX-License-Identifier: GPL-2.0
#include "margins.h"

#include <errno.h>
#include <json-c/json.h>
#include <stdio.h>
#include <unistd.h>

#include "io/file.h"
#include "lib/base/stats.h"
#include "lib/codes/json_read.h"

static int get_text(struct json_object *root, const char *key, char *text, size_t room,
		    struct pufkey_error *e)
{
	struct json_object *field = json_object_object_get(root, key);

	if (!json_object_is_type(field, json_type_string) ||
	    (size_t)snprintf(text, room, "%s", json_object_get_string(field)) >= room)
		return pufkey_fail(e, "\"%s\" must be a string of at most %zu characters",
				   key, room - 1);
	return 0;
}

static int get_margins(struct json_object *root, void *result, struct pufkey_error *e)
{
	struct pufkey_margins *margins = result;
	struct json_object *array;

	if (get_text(root, "digest", margins->digest, sizeof(margins->digest), e) ||
	    get_text(root, "boot_id", margins->boot_id, sizeof(margins->boot_id), e) ||
	    pufkey_json_array(root, "margins_percent", 0, ARRAY_SIZE(margins->percent),
			      &array, e))
		return -1;
	margins->count = json_object_array_length(array);
	for (size_t i = 0; i < margins->count; i++) {
		struct json_object *entry = json_object_array_get_idx(array, i);

		margins->percent[i] = (unsigned int)json_object_get_int(entry);
		if (!json_object_is_type(entry, json_type_int) || margins->percent[i] > 100)
			return pufkey_fail(e, "a margin must be a whole number from 0 to 100");
	}
	return 0;
}

static const struct pufkey_json_format format = {
	.name = "pufkey-margins",
	.version = 1,
	.noun = "margin history",
	.remedy = "Remove it to start a new one; the keys do not depend on it.",
	.get = get_margins,
};

int pufkey_margins_read(struct pufkey_margins *margins, const char *path,
			const char *digest, struct pufkey_error *error)
{
	u8 *file = NULL;
	size_t bytes;
	bool failed;

	*margins = (struct pufkey_margins){};
	failed = (!access(path, F_OK) || errno != ENOENT) &&
		 (pufkey_file_read(path, PUFKEY_MAX_JSON_BYTES, &file, &bytes, error) ||
		  pufkey_json_read(&format, path, file, bytes, margins, error));
	pufkey_free(file);
	if (failed)
		return -1;
	if (strcmp(margins->digest, digest) != 0) {
		*margins = (struct pufkey_margins){};
		snprintf(margins->digest, sizeof(margins->digest), "%s", digest);
	}
	return 0;
}

bool pufkey_margins_add(struct pufkey_margins *margins, const char *boot_id,
			unsigned int percent)
{
	unsigned int *latest = margins->percent + PUFKEY_MARGINS_BOOTS;

	/*
	 * Until its power is cut, SRAM still holds the read that was enrolled.
	 * Beside that read's full margin, every true one would seem a decline.
	 */
	if (percent >= 100 && !margins->count)
		return false;
	if (!strcmp(margins->boot_id, boot_id))
		return false;
	if (margins->count == ARRAY_SIZE(margins->percent)) {
		memmove(latest, latest + 1, (PUFKEY_MARGINS_BOOTS - 1) * sizeof(*latest));
		margins->count--;
	}
	margins->percent[margins->count++] = percent;
	snprintf(margins->boot_id, sizeof(margins->boot_id), "%s", boot_id);
	return true;
}

int pufkey_margins_write(const struct pufkey_margins *margins, const char *path,
			 struct pufkey_error *error)
{
	struct json_object *root = json_object_new_object();
	struct json_object *array = json_object_new_array();
	const char *text;
	int status;

	for (size_t i = 0; i < margins->count; i++)
		json_object_array_add(array, json_object_new_int64(margins->percent[i]));
	json_object_object_add(root, "format", json_object_new_string(format.name));
	json_object_object_add(root, "format_version", json_object_new_int64(format.version));
	json_object_object_add(root, "digest", json_object_new_string(margins->digest));
	json_object_object_add(root, "boot_id", json_object_new_string(margins->boot_id));
	json_object_object_add(root, "margins_percent", array);
	text = json_object_to_json_string(root);
	/* Like the margin in sysfs, it is for root alone. */
	status = pufkey_file_write(path, text, strlen(text), 0600, true, error);
	json_object_put(root);
	return status;
}

static unsigned int median(const unsigned int *percent)
{
	double values[PUFKEY_MARGINS_BOOTS];

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		values[i] = percent[i];
	return (unsigned int)pufkey_median(values, ARRAY_SIZE(values));
}

bool pufkey_margins_medians(const struct pufkey_margins *margins,
			    unsigned int *first, unsigned int *latest)
{
	if (margins->count < PUFKEY_MARGINS_BOOTS)
		return false;
	*first = median(margins->percent);
	*latest = median(margins->percent + margins->count - PUFKEY_MARGINS_BOOTS);
	return true;
}
