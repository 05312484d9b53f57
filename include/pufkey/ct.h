/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Branch-free primitives. A mask is all ones or all zeros.
 *
 * We rely on shifts, multiplications and in-register shuffles taking a time
 * that does not depend on their operands. Nothing divides a secret.
 */
#ifndef PUFKEY_CT_H
#define PUFKEY_CT_H

#include <pufkey/env.h>

#ifdef PUFKEY_CT_CHECK
#include <valgrind/memcheck.h>
#endif

/* These two mark where a value becomes public, for the check under valgrind. */
static inline void ct_declassify_bytes(const void *data, size_t bytes)
{
#ifdef PUFKEY_CT_CHECK
	(void)VALGRIND_MAKE_MEM_DEFINED(data, bytes);
#else
	(void)data;
	(void)bytes;
#endif
}

static inline u32 ct_declassify(u32 x)
{
	ct_declassify_bytes(&x, sizeof(x));
	return x;
}

/*
 * Hides @x from the compiler, which might branch on a value known to be 0 or 1.
 */
static inline u32 ct_opaque(u32 x)
{
	__asm__("" : "+r"(x));
	return x;
}

static inline u32 ct_mask(u32 bit)
{
	return ct_opaque(0 - bit);
}

/*
 * @a and @b must be below 2^31, so that their difference's sign is the answer.
 */
static inline u32 ct_less(u32 a, u32 b)
{
	return ct_mask((a - b) >> 31);
}

static inline u32 ct_is_zero(u32 x)
{
	return ct_mask((~x & (x - 1)) >> 31);
}

static inline u32 ct_equal(u32 a, u32 b)
{
	return ct_is_zero(a ^ b);
}

static inline u32 ct_is_zero64(u64 x)
{
	return ct_is_zero((u32)x | (u32)(x >> 32));
}

static inline u32 ct_select(u32 mask, u32 if_set, u32 if_clear)
{
	return if_clear ^ (mask & (if_set ^ if_clear));
}

/* @a and @b must be below 2^31. */
static inline u32 ct_min(u32 a, u32 b)
{
	return ct_select(ct_less(a, b), a, b);
}

/*
 * Counts the set bits. __builtin_popcount() may use a table, which would leak.
 * The barrier keeps the compiler from seeing a count here all the same: clang
 * turns a count of trailing zeros into a branch.
 */
static inline u32 ct_weight(u64 x)
{
	x -= (x >> 1) & 0x5555555555555555ULL;
	__asm__("" : "+r"(x));
	x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
	x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fULL;
	return (u32)((x * 0x0101010101010101ULL) >> 56);
}

static inline u32 ct_parity16(u32 x)
{
	x ^= x >> 8;
	x ^= x >> 4;
	x ^= x >> 2;
	return (x ^ (x >> 1)) & 1;
}

/* Unlike memcmp(), this does not stop at the first difference. */
static inline u32 ct_bytes_equal(const u8 *a, const u8 *b, size_t bytes)
{
	u32 difference = 0;

	for (size_t i = 0; i < bytes; i++)
		difference = ct_opaque(difference | (a[i] ^ b[i]));
	return ct_is_zero(difference);
}

static inline void ct_copy_if(u32 mask, u8 *to, const u8 *from, size_t bytes)
{
	for (size_t i = 0; i < bytes; i++)
		to[i] = (u8)ct_select(mask, from[i], to[i]);
}

#endif
