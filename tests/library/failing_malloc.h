/* SPDX-License-Identifier: GPL-2.0 */
#ifndef FAILING_MALLOC_H
#define FAILING_MALLOC_H

#include <stddef.h>

/* The process made fewer allocations than $FAIL_NTH. */
#define EXIT_NOT_REACHED 3

/* The allocation that brings the first to 0 fails. */
extern long allocations_until_failure, blocks_in_use;
/* libpufkey's own allocations are of that kind. */
extern int only_calloc_fails;

/* glibc's allocator, under the names that stay when another takes its place. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void __libc_free(void *memory);

#endif
