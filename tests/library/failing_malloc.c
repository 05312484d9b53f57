// SPDX-License-Identifier: GPL-2.0
/*
 * For LD_PRELOAD: makes one allocation of the process fail, whoever asks for it.
 * $FAIL_NTH says which, or a program sets the variable. libcrypto is started
 * first, because its 3.0 series can crash if that runs out of memory.
 */
#include "failing_malloc.h"

#include <errno.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <unistd.h>

long allocations_until_failure, blocks_in_use;
int only_calloc_fails;

static int fails(void)
{
	if (!allocations_until_failure || --allocations_until_failure)
		return 0;
	errno = ENOMEM;
	return 1;
}

static void *counted(void *memory)
{
	blocks_in_use += !!memory;
	return memory;
}

void *malloc(size_t size)
{
	return !only_calloc_fails && fails() ? NULL : counted(__libc_malloc(size));
}

void *calloc(size_t count, size_t size)
{
	return fails() ? NULL : counted(__libc_calloc(count, size));
}

void *realloc(void *old, size_t size)
{
	if (!old)
		return malloc(size);
	return !only_calloc_fails && fails() ? NULL : __libc_realloc(old, size);
}

void free(void *memory)
{
	blocks_in_use -= !!memory;
	__libc_free(memory);
}

static __attribute__((constructor)) void start(void)
{
	const char *nth = getenv("FAIL_NTH");

	EVP_MD_free(EVP_MD_fetch(NULL, "SHA256", NULL));
	EVP_MAC_free(EVP_MAC_fetch(NULL, "HMAC", NULL));
	allocations_until_failure = nth ? strtol(nth, NULL, 10) : 0;
}

static __attribute__((destructor)) void end(void)
{
	if (allocations_until_failure)
		_exit(EXIT_NOT_REACHED);
}
