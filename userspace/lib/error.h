/* SPDX-License-Identifier: GPL-2.0 */
/* Library functions describe a failure; commands print it. */
#ifndef PUFKEY_ERROR_H
#define PUFKEY_ERROR_H

#include <pufkey/env.h>

enum pufkey_exit {
	PUFKEY_EXIT_OK = 0,
	PUFKEY_EXIT_NO = 1,
	PUFKEY_EXIT_USAGE = 2,
};

/* The cause and the next step, with no newline at the end. */
struct pufkey_error {
	char text[1024];
};

__printf(2, 3)
void pufkey_error_set(struct pufkey_error *error, const char *format, ...);

/* For "return pufkey_fail(error, ...);". A macro, so analysers see the -1. */
#define pufkey_fail(error, ...) (pufkey_error_set(error, __VA_ARGS__), -1)

/* Zeroed memory. Running out of it ends the program with a message. */
void *pufkey_alloc(size_t count, size_t size) __attribute__((returns_nonnull));

/* Wipes and frees. @memory may be NULL. */
void pufkey_free_secret(void *memory, size_t bytes);

#endif
