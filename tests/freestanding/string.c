// SPDX-License-Identifier: GPL-2.0
/* The functions of port.h, for firmware that has no C library. */
#include "port.h"

void *memcpy(void *to, const void *from, size_t bytes)
{
	for (size_t i = 0; i < bytes; i++)
		((u8 *)to)[i] = ((const u8 *)from)[i];
	return to;
}

void *memset(void *to, int byte, size_t bytes)
{
	for (size_t i = 0; i < bytes; i++)
		((u8 *)to)[i] = (u8)byte;
	return to;
}

int memcmp(const void *a, const void *b, size_t bytes)
{
	for (size_t i = 0; i < bytes; i++) {
		const int difference = ((const u8 *)a)[i] - ((const u8 *)b)[i];

		if (difference)
			return difference;
	}
	return 0;
}

size_t strlen(const char *string)
{
	size_t length = 0;

	while (string[length])
		length++;
	return length;
}

void memzero_explicit(void *to, size_t bytes)
{
	memset(to, 0, bytes);
	/* The compiler must assume that this reads the zeros. */
	__asm__ __volatile__("" : : "r"(to) : "memory");
}
