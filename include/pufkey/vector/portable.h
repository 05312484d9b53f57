/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Vectors of bytes in a u64, for any CPU. This file states the contract that
 * neon.h, avx2.h and avx512.h keep too. Arrays of metrics are aligned to
 * VEC_BYTES.
 */
#ifndef PUFKEY_VEC_H
#define PUFKEY_VEC_H

#include <pufkey/bits.h>
#include <pufkey/ct.h>

#define VEC_BYTES	8
#define VEC_TARGET

#define ONES	0x0101010101010101ULL
#define TOPS	0x8080808080808080ULL

typedef u64 vec_t;
typedef const u8 *vec_table_t;

static __always_inline vec_t vec_load(const u8 *p)
{
	return pufkey_load64(__builtin_assume_aligned(p, VEC_BYTES));
}

static __always_inline void vec_store(u8 *p, vec_t v)
{
	pufkey_store64(__builtin_assume_aligned(p, VEC_BYTES), v);
}

static __always_inline vec_t vec_splat(u8 byte)
{
	return byte * ONES;
}

/* Turns each byte of 0x80 into 0xff. */
static __always_inline vec_t widen(u64 tops)
{
	return (tops << 1) - (tops >> 7);
}

/* Adds each lane, saturating at 255. Every cost must be below 128. */
static __always_inline vec_t vec_add(vec_t metric, vec_t cost)
{
	const u64 sum = (metric & ~TOPS) + cost;

	return sum | (metric & TOPS) | widen(sum & metric & TOPS);
}

/* Returns 0x80 in the lanes where @a >= @b, and 0 in the others. */
static __always_inline u64 not_below(vec_t a, vec_t b)
{
	const u64 low = (a | TOPS) - (b & ~TOPS);

	return (low ^ ((a ^ b) & (a ^ low))) & TOPS;
}

static __always_inline vec_t vec_min(vec_t a, vec_t b)
{
	return a ^ ((a ^ b) & widen(not_below(a, b)));
}

/*
 * Returns the lesser of each lane. Writes one bit for each lane to @marks,
 * which is set where @b <= @a.
 */
static __always_inline vec_t vec_min_mark(vec_t a, vec_t b, u8 *marks)
{
	*marks = (u8)((not_below(a, b) * 0x0002040810204081ULL) >> 56);
	return vec_min(a, b);
}

/* The least lane, in every lane. */
static __always_inline vec_t vec_least(vec_t v)
{
	v = vec_min(v, v >> 32 | v << 32);
	v = vec_min(v, v >> 16 | v << 48);
	return vec_min(v, v >> 8 | v << 56);
}

/* Exchanges the bits under @mask with those @shift above them. */
static __always_inline u64 exchange(u64 v, u64 mask, unsigned int shift)
{
	const u64 difference = (v ^ (v >> shift)) & mask;

	return v ^ difference ^ (difference << shift);
}

static __always_inline u64 evens_first(u64 v)
{
	return exchange(exchange(v, 0x0000ff000000ff00ULL, 8),
			0x00000000ffff0000ULL, 16);
}

/* The even and the odd lanes of @low followed by @high. */
static __always_inline void
vec_unzip(vec_t low, vec_t high, vec_t *even, vec_t *odd)
{
	low = evens_first(low);
	high = evens_first(high);
	*even = (u32)low | high << 32;
	*odd = low >> 32 | high >> 32 << 32;
}

/* Prepares a table of sixteen bytes for vec_lookup(). */
static __always_inline vec_table_t vec_table(const u8 *bytes)
{
	return bytes;
}

/* The @indices are public, and below 16. */
static __always_inline vec_t vec_lookup(vec_table_t table, vec_t indices)
{
	vec_t v = 0;

	for (unsigned int shift = 0; shift < 64; shift += 8)
		v |= (u64)table[(indices >> shift) & 15] << shift;
	return v;
}

/* Lane i goes to lane i ^ @flip, which is public and below VEC_BYTES. */
static __always_inline vec_t vec_flip_lanes(vec_t v, unsigned int flip)
{
	if (flip & 1)
		v = exchange(v, 0x00ff00ff00ff00ffULL, 8);
	if (flip & 2)
		v = exchange(v, 0x0000ffff0000ffffULL, 16);
	return flip & 4 ? v >> 32 | v << 32 : v;
}

/*
 * From the 4 soft values of each of four steps to its 16 costs:
 *
 *   cost(label) = sum of max(-y[i], 0) + sum of y[i] over the label's set bits
 *
 * Each constant has a 1 in the bytes whose label has bit i. A negative y
 * borrows between bytes, but no byte's total is negative.
 */
static __always_inline void vec_costs(const s8 *y, u8 *costs)
{
	for (int step = 0; step < 4; step++, y += 4, costs += 16) {
		const u32 all = pufkey_load32((const u8 *)y);
		const u32 signs = (all >> 7) & 0x01010101U;
		const u32 negatives = (~all & signs * 0xff) + signs;
		const u64 low = ((negatives * 0x01010101U) >> 24) * ONES +
				(u64)y[0] * 0x0100010001000100ULL +
				(u64)y[1] * 0x0101000001010000ULL +
				(u64)y[2] * 0x0101010100000000ULL;

		vec_store(costs, low);
		vec_store(costs + 8, low + (u64)y[3] * ONES);
	}
}

/*
 * The little-endian u32 number @index of @array. It reads all @bytes, a power
 * of two, and at least one whole vector.
 */
static __always_inline u32 vec_select(const u8 *array, size_t bytes, u32 index)
{
	u32 word = 0;

	for (u32 i = 0; (size_t)i * 4 < bytes; i++)
		word |= pufkey_load32(array + (size_t)i * 4) & ct_equal(i, index);
	return word;
}

#endif
