// SPDX-License-Identifier: GPL-2.0
#include "reads.h"

#include "settings.h"

struct addition {
	struct pufkey_reads *list;
	size_t chip;
	const char *label;
	const void *data;
	size_t bytes;
	struct pufkey_read_options reading;
};

struct libpufkey_reads *libpufkey_reads_new(void)
{
	return pufkey_call_alloc(sizeof(struct libpufkey_reads));
}

void libpufkey_reads_free(struct libpufkey_reads *reads)
{
	if (reads)
		pufkey_reads_free(&reads->list);
	pufkey_free(reads);
}

static enum libpufkey_result add(struct pufkey_call *call)
{
	const struct addition *addition = call->arguments;
	struct pufkey_reads *list = addition->list;
	const size_t before = list->count;
	struct pufkey_error error;

	if (pufkey_reads_parse(list, addition->label, addition->data, addition->bytes,
			       &addition->reading, &error))
		return pufkey_bad_input(call, "%s", error.text);
	for (size_t r = before; r < list->count; r++)
		list->read[r].chip = addition->chip;
	return LIBPUFKEY_OK;
}

enum libpufkey_result libpufkey_reads_add(struct libpufkey_reads *reads, size_t chip,
					  const char *label, const void *data, size_t bytes,
					  const struct libpufkey_settings *settings,
					  struct libpufkey_report **report)
{
	const struct addition addition = {
		&reads->list, chip, label, bytes ? data : "", bytes,
		pufkey_settings_reading(pufkey_settings(settings))
	};

	return pufkey_call(add, &addition, report);
}
