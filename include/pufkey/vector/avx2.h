/* SPDX-License-Identifier: GPL-2.0 */
/* The contract of portable.h, with AVX2. */
#ifndef PUFKEY_VEC_H
#define PUFKEY_VEC_H

#define VEC_BYTES	32
#define VEC_TARGET	__attribute__((target("avx2")))
/* Use only the first 16 registers, even if the compiler has AVX-512's 32. */
#define VEC_REGISTER	"x"

#include <pufkey/vector/x86.h>

static __always_inline VEC_TARGET vec_t
vec_min_mark(vec_t a, vec_t b, u8 *marks)
{
	const vec_t least = vec_min(a, b);
	u32 bits;

	__asm__("vpmovmskb %1, %0" : "=r"(bits) : "x"(least == b));
	__builtin_memcpy(marks, &bits, sizeof(bits));
	return least;
}

static __always_inline VEC_TARGET vec_t swap_halves(vec_t v)
{
	return VEC_OP("vperm2i128 $1,", v, v);
}

static __always_inline VEC_TARGET vec_t vec_least(vec_t v)
{
	return vec_least_of_16(vec_min(v, swap_halves(v)));
}

static __always_inline VEC_TARGET void
vec_unzip(vec_t low, vec_t high, vec_t *even, vec_t *odd)
{
	const vec_t evens_first = {
		0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15,
		0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15,
	};
	/* Shuffles stay within a half, so first sort the halves. */
	const vec_t a = vec_lookup(VEC_OP("vperm2i128 $0x20,", low, high), evens_first);
	const vec_t b = vec_lookup(VEC_OP("vperm2i128 $0x31,", low, high), evens_first);

	*even = VEC_OP("vpunpcklqdq", a, b);
	*odd = VEC_OP("vpunpckhqdq", a, b);
}

static __always_inline VEC_TARGET vec_table_t vec_table(const u8 *bytes)
{
	vec_t table;

	__asm__("vbroadcasti128 %1, %0" : "=x"(table) : "m"(*(const u8 (*)[16])bytes));
	return table;
}

static __always_inline VEC_TARGET vec_t
vec_flip_lanes(vec_t v, unsigned int flip)
{
	v = vec_lookup(v, vec_lanes() ^ (u8)flip);
	return flip & 16 ? swap_halves(v) : v;
}

#endif
