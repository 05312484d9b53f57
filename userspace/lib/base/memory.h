/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The library's memory. No caller tests an allocation: one that fails jumps back
 * to pufkey_guard(), which frees all that was allocated since.
 *
 * Two rules make that safe. Whatever is not memory from here, such as another
 * library's object, is owned by a holder. And a function that changes something
 * older than the guard does so after its last allocation.
 */
#ifndef PUFKEY_MEMORY_H
#define PUFKEY_MEMORY_H

#include <pufkey/env.h>

/* Zeroed memory, which only pufkey_free() may free. */
void *pufkey_alloc(size_t count, size_t size) __attribute__((returns_nonnull));

/* The same, and freeing it first calls @release, which must not call this file. */
void *pufkey_alloc_holder(size_t size, void (*release)(void *holder))
	__attribute__((returns_nonnull));

/* A copy of @data with a NUL after it. */
void *pufkey_copy(const void *data, size_t bytes) __attribute__((returns_nonnull));

/* Wipes and frees, since most memory here has held a read. Takes NULL. */
void pufkey_free(void *memory);

/* Returns false if memory ran out in @work. Guards do not nest. */
bool pufkey_guard(void (*work)(void *context), void *context);

/* For when another library runs out. */
_Noreturn void pufkey_no_memory(void);

/* Outside a guard, running out calls @handler. Set it before starting threads. */
void pufkey_on_no_memory(void (*handler)(void));

#endif
