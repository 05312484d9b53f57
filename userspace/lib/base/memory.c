// SPDX-License-Identifier: GPL-2.0
#include "memory.h"

#include <setjmp.h>
#include <stdlib.h>

/* More than the library's deepest chain of calls uses. */
#define STACK_BYTES (96 << 10)

/* Stands before each allocation. Outside a guard it is a ring of its own. */
struct header {
	struct header *previous, *next;
	size_t bytes;
	void (*release)(void *holder);
} __aligned(_Alignof(max_align_t));

struct guard {
	jmp_buf unwind;
	struct header ring;
};

static _Thread_local struct guard *guard;
static void (*unguarded)(void);

void pufkey_on_no_memory(void (*handler)(void))
{
	unguarded = handler;
}

void pufkey_no_memory(void)
{
	if (guard)
		longjmp(guard->unwind, 1);
	if (unguarded)
		unguarded();
	__builtin_trap();
}

void *pufkey_alloc(size_t count, size_t size)
{
	struct header *header = NULL;
	size_t bytes;

	if (!__builtin_mul_overflow(count, size, &bytes) && bytes < PTRDIFF_MAX)
		header = calloc(1, sizeof(*header) + bytes);
	if (!header)
		pufkey_no_memory();
	header->bytes = bytes;
	header->previous = guard ? &guard->ring : header;
	header->next = guard ? guard->ring.next : header;
	header->previous->next = header;
	header->next->previous = header;
	return header + 1;
}

void *pufkey_alloc_holder(size_t size, void (*release)(void *holder))
{
	struct header *memory = pufkey_alloc(1, size);

	memory[-1].release = release;
	return memory;
}

void *pufkey_copy(const void *data, size_t bytes)
{
	void *copy = pufkey_alloc(bytes + 1, 1);

	return bytes ? memcpy(copy, data, bytes) : copy;
}

void pufkey_free(void *memory)
{
	struct header *header;

	if (!memory)
		return;
	header = (struct header *)memory - 1;
	if (header->release)
		header->release(memory);
	header->previous->next = header->next;
	header->next->previous = header->previous;
	memzero_explicit(memory, header->bytes);
	free(header);
}

/* The jump skips the code that would have wiped secrets on the stack. */
static __attribute__((noinline)) void wipe_stack(void)
{
	u8 below[STACK_BYTES];

	memzero_explicit(below, sizeof(below));
}

/* A function of its own, so that the jump finds no local variable changed. */
static __attribute__((noinline)) bool attempt(void (*work)(void *context), void *context)
{
	if (setjmp(guard->unwind))
		return false;
	work(context);
	return true;
}

bool pufkey_guard(void (*work)(void *context), void *context)
{
	struct guard here = { .ring = { .next = &here.ring, .previous = &here.ring } };
	bool finished;

	guard = &here;
	finished = attempt(work, context);
	guard = NULL;
	for (struct header *header = here.ring.next, *next; header != &here.ring; header = next) {
		next = header->next;
		header->previous = header;
		header->next = header;
		if (!finished)
			pufkey_free(header + 1);
	}
	if (!finished)
		wipe_stack();
	return finished;
}
