// SPDX-License-Identifier: GPL-2.0
#include "error.h"

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void pufkey_error_set(struct pufkey_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
}

void *pufkey_alloc(size_t count, size_t size)
{
	void *memory = calloc(count ? count : 1, size ? size : 1);

	if (!memory)
		errx(PUFKEY_EXIT_NO,
		     "out of memory for %zu items of %zu bytes; free some, or give less input",
		     count, size);
	return memory;
}

void pufkey_free_secret(void *memory, size_t bytes)
{
	if (memory)
		memzero_explicit(memory, bytes);
	free(memory);
}
