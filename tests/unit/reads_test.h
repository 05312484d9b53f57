/* SPDX-License-Identifier: GPL-2.0 */
/* For the tests of the readers: a file's text in memory, and its fate. */
#ifndef PUFKEY_READS_TEST_H
#define PUFKEY_READS_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/reads/reads.h"

#include <cmocka.h>

struct sample {
	char text[1 << 17];
	size_t length;
	struct pufkey_read_options options;
};

__printf(2, 3)
static inline void add(struct sample *sample, const char *format, ...)
{
	const size_t room = sizeof(sample->text) - sample->length;
	va_list args;
	int length;

	va_start(args, format);
	length = vsnprintf(sample->text + sample->length, room, format, args);
	va_end(args);
	assert_in_range(length, 0, room - 1);
	sample->length += (size_t)length;
}

/* The one sample of a test program, emptied. */
static inline struct sample *new_sample(void)
{
	static struct sample sample;

	sample.length = 0;
	sample.options = (struct pufkey_read_options){};
	return &sample;
}

static inline int parse(const struct sample *sample, struct pufkey_reads *reads,
			struct pufkey_error *error)
{
	*reads = (struct pufkey_reads){};
	return pufkey_reads_parse(reads, "dump", (const u8 *)sample->text,
				  sample->length, &sample->options, error);
}

/* @sample gives @count reads of @bytes each, which are @expected. */
static inline void assert_reads(const struct sample *sample, const void *expected,
				size_t bytes, size_t count)
{
	struct pufkey_reads reads;
	struct pufkey_error error;

	if (parse(sample, &reads, &error))
		fail_msg("%s, in: %.200s", error.text, sample->text);
	assert_int_equal(reads.count, count);
	for (size_t i = 0; i < reads.count; i++) {
		assert_int_equal(reads.read[i].bytes, bytes);
		assert_memory_equal(reads.read[i].data,
				    (const u8 *)expected + i * bytes, bytes);
	}
	pufkey_reads_free(&reads);
}

static inline void assert_refused(const struct sample *sample, const char *cause)
{
	struct pufkey_reads reads;
	struct pufkey_error error;

	if (!parse(sample, &reads, &error))
		fail_msg("accepted, not \"%s\": %.200s", cause, sample->text);
	else if (!strstr(error.text, cause))
		fail_msg("\"%s\", not \"%s\"", error.text, cause);
	assert_int_equal(reads.count, 0);
}

#endif
