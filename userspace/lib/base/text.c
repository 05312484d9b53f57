// SPDX-License-Identifier: GPL-2.0
#include "text.h"

#include <stdarg.h>
#include <stdio.h>

void pufkey_text_add(struct pufkey_text *text, const char *format, ...)
{
	va_list arguments;
	int length;

	va_start(arguments, format);
	length = vsnprintf(NULL, 0, format, arguments);
	va_end(arguments);
	if (length < 0)
		pufkey_no_memory();
	if (text->length + (size_t)length >= text->room) {
		char *larger = pufkey_alloc(text->length + (size_t)length + 1, 2);

		if (text->length)
			memcpy(larger, text->string, text->length);
		pufkey_free(text->string);
		text->string = larger;
		text->room = 2 * (text->length + (size_t)length + 1);
	}
	va_start(arguments, format);
	vsnprintf(text->string + text->length, text->room - text->length, format, arguments);
	va_end(arguments);
	text->length += (size_t)length;
}
