/* SPDX-License-Identifier: GPL-2.0 */
/* The contract of portable.h, with AVX-512 BW, VL and VBMI. */
#ifndef PUFKEY_VEC_H
#define PUFKEY_VEC_H

#define VEC_BYTES	64
#define VEC_TARGET	__attribute__((target("avx512bw,avx512vl,avx512vbmi")))
#define VEC_REGISTER	"v"

#include <pufkey/vector/x86.h>

static __always_inline VEC_TARGET vec_t
vec_min_mark(vec_t a, vec_t b, u8 *marks)
{
	u64 bits;

	__asm__("vpcmpleub %1, %2, %0" : "=k"(bits) : "v"(a), "v"(b));
	__builtin_memcpy(marks, &bits, sizeof(bits));
	return vec_min(a, b);
}

static __always_inline VEC_TARGET vec_t vec_least(vec_t v)
{
	v = vec_min(v, VEC_OP("vshufi64x2 $0x4e,", v, v));
	return vec_least_of_16(vec_min(v, VEC_OP("vshufi64x2 $0xb1,", v, v)));
}

static __always_inline VEC_TARGET vec_t
gather(vec_t low, vec_t high, vec_t indices)
{
	__asm__("vpermi2b %2, %1, %0" : "+v"(indices) : "v"(low), "v"(high));
	return indices;
}

static __always_inline VEC_TARGET void
vec_unzip(vec_t low, vec_t high, vec_t *even, vec_t *odd)
{
	const vec_t evens = vec_lanes() + vec_lanes();

	*even = gather(low, high, evens);
	*odd = gather(low, high, evens + 1);
}

static __always_inline VEC_TARGET vec_table_t vec_table(const u8 *bytes)
{
	vec_t table;

	__asm__("vbroadcasti32x4 %1, %0" : "=v"(table) : "m"(*(const u8 (*)[16])bytes));
	return table;
}

static __always_inline VEC_TARGET vec_t
vec_flip_lanes(vec_t v, unsigned int flip)
{
	return VEC_OP("vpermb", vec_lanes() ^ (u8)flip, v);
}

#endif
