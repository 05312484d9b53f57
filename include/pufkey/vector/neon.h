/* SPDX-License-Identifier: GPL-2.0 */
/* The contract of portable.h, with arm64's NEON. */
#ifndef PUFKEY_VEC_H
#define PUFKEY_VEC_H

#ifdef PUFKEY_IN_LINUX
#include <asm/neon-intrinsics.h>
#else
#include <arm_neon.h>
#endif

#define VEC_BYTES	16
#define VEC_TARGET
#define VEC_REGISTER	"w"

#include <pufkey/vector/simd.h>

static __always_inline vec_t vec_add(vec_t metric, vec_t cost)
{
	return vqaddq_u8(metric, cost);
}

static __always_inline vec_t vec_min(vec_t a, vec_t b)
{
	return vminq_u8(a, b);
}

static __always_inline vec_t vec_min_mark(vec_t a, vec_t b, u8 *marks)
{
	const vec_t weights = {
		1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128
	};
	uint8x16_t sums = vandq_u8(vcleq_u8(b, a), weights);
	u16 bits;

	sums = vpaddq_u8(sums, sums);
	sums = vpaddq_u8(sums, sums);
	sums = vpaddq_u8(sums, sums);
	bits = vgetq_lane_u16(vreinterpretq_u16_u8(sums), 0);
	__builtin_memcpy(marks, &bits, sizeof(bits));
	return vec_min(a, b);
}

static __always_inline vec_t vec_least(vec_t v)
{
	return vdupq_n_u8(vminvq_u8(v));
}

static __always_inline void
vec_unzip(vec_t low, vec_t high, vec_t *even, vec_t *odd)
{
	*even = vuzp1q_u8(low, high);
	*odd = vuzp2q_u8(low, high);
}

static __always_inline vec_table_t vec_table(const u8 *bytes)
{
	return vec_load(bytes);
}

static __always_inline vec_t vec_lookup(vec_table_t table, vec_t indices)
{
	return vqtbl1q_u8(table, indices);
}

static __always_inline vec_t vec_flip_lanes(vec_t v, unsigned int flip)
{
	return vec_lookup(v, vec_lanes() ^ (u8)flip);
}

static __always_inline u32 vec_pick(vec_t v, u32 index)
{
	return ((vec_words_t)vec_lookup(v, vec_lanes() + (u8)(index % 4 * 4)))[0];
}

#endif
