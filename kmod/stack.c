// SPDX-License-Identifier: GPL-2.0
/*
 * Named buffers are wiped by their owners. This is for what C cannot name:
 * spilled registers, and the hash states that the crypto API leaves behind.
 */
#include <linux/mm.h>		/* on MIPS, THREAD_SIZE needs PAGE_SIZE */
#include <linux/string.h>
#include <linux/thread_info.h>

#include "stack.h"

#define CHUNK_BYTES 512

/* Uninstrumented, since KASAN's red zones would be gaps in the wipe. */
static noinline __no_sanitize_address void wipe_chunks(unsigned int count)
{
	u8 chunk[CHUNK_BYTES];

	if (count > 1)
		wipe_chunks(count - 1);
	memzero_explicit(chunk, sizeof(chunk));
}

void pufkey_stack_wipe(void)
{
	wipe_chunks(THREAD_SIZE / 4 / CHUNK_BYTES);
}
