/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A porting header for firmware that has no headers at all. Firmware that has
 * its own includes them here instead.
 */
#ifndef EXAMPLE_PORT_H
#define EXAMPLE_PORT_H

typedef __UINT8_TYPE__ u8;
typedef __UINT16_TYPE__ u16;
typedef __UINT32_TYPE__ u32;
typedef __UINT64_TYPE__ u64;
typedef __INT8_TYPE__ s8;
typedef __INT32_TYPE__ s32;
typedef __INT64_TYPE__ s64;
typedef __typeof__(sizeof(u8)) size_t;

#define bool	_Bool
#define true	1
#define false	0
#define NULL	((void *)0)

void *memcpy(void *to, const void *from, size_t bytes);
void *memset(void *to, int byte, size_t bytes);
int memcmp(const void *a, const void *b, size_t bytes);
size_t strlen(const char *string);

/* Writes zeros, even where the compiler can tell that nothing will read them. */
void memzero_explicit(void *to, size_t bytes);

#endif
