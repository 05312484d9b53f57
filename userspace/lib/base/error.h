/* SPDX-License-Identifier: GPL-2.0 */
/* The library describes a failure, and its caller prints it. */
#ifndef PUFKEY_ERROR_H
#define PUFKEY_ERROR_H

#include "memory.h"

/*
 * The cause and the next step, with no newline at the end. Here and in findings
 * a setting stands in braces, as in "raise {noise}", because each caller has its
 * own way to name one.
 */
struct pufkey_error {
	char text[1024];
};

__printf(2, 3)
void pufkey_error_set(struct pufkey_error *error, const char *format, ...);

/* For "return pufkey_fail(error, ...);". A macro, so analysers see the -1. */
#define pufkey_fail(error, ...) (pufkey_error_set(error, __VA_ARGS__), -1)

/* @text, with @before and @after in place of the braces around each setting. */
struct pufkey_error pufkey_name_settings(const char *text, const char *before,
					 const char *after);

#endif
