/* SPDX-License-Identifier: GPL-2.0 */
/* The contract of portable.h, with the NEON of arm64 or of 32-bit ARM. */
#ifndef PUFKEY_VEC_H
#define PUFKEY_VEC_H

#if defined(PUFKEY_IN_LINUX) && defined(__aarch64__)
#include <asm/neon-intrinsics.h>
#else
#ifdef PUFKEY_IN_LINUX
/* The kernel's intptr_t is long, and its headers tell the compiler so only of uintptr_t. */
#undef __INTPTR_TYPE__
#define __INTPTR_TYPE__	long
#endif
#include <arm_neon.h>
#endif

#define VEC_BYTES	16
#define VEC_REGISTER	"w"
#ifdef __ARM_NEON
#define VEC_TARGET
#else
#define VEC_TARGET	__attribute__((target("fpu=neon")))
#endif

#include <pufkey/vector/simd.h>

static __always_inline VEC_TARGET vec_t vec_add(vec_t metric, vec_t cost)
{
	return vqaddq_u8(metric, cost);
}

static __always_inline VEC_TARGET vec_t vec_min(vec_t a, vec_t b)
{
	return vminq_u8(a, b);
}

static __always_inline VEC_TARGET vec_t
vec_choose(vec_t a, vec_t b, vec_t if_a, vec_t if_b)
{
	return vbslq_u8(vcleq_u8(b, a), if_b, if_a);
}

static __always_inline VEC_TARGET vec_table_t vec_table(const u8 *bytes)
{
	return vec_load(bytes);
}

static __always_inline VEC_TARGET void vec_deal(const u8 *p, vec_t hands[4])
{
	const uint8x16x4_t dealt = vld4q_u8(p);

	hands[0] = dealt.val[0];
	hands[1] = dealt.val[1];
	hands[2] = dealt.val[2];
	hands[3] = dealt.val[3];
}

#ifdef __aarch64__

#define VEC_MANY_REGISTERS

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

static __always_inline vec_t vec_lookup(vec_table_t table, vec_t indices)
{
	return vqtbl1q_u8(table, indices);
}

#else

static __always_inline VEC_TARGET vec_t vec_least(vec_t v)
{
	uint8x8_t half = vmin_u8(vget_low_u8(v), vget_high_u8(v));

	half = vpmin_u8(half, half);
	half = vpmin_u8(half, half);
	return vdupq_lane_u8(vpmin_u8(half, half), 0);
}

/* From the intrinsics for these two, gcc makes needless copies. */
static __always_inline VEC_TARGET void
vec_unzip(vec_t low, vec_t high, vec_t *even, vec_t *odd)
{
	__asm__("vuzp.8 %q0, %q1" : "+w"(low), "+w"(high));
	*even = low;
	*odd = high;
}

static __always_inline VEC_TARGET vec_t vec_lookup(vec_table_t table, vec_t indices)
{
	vec_t found;

	__asm__("vtbl.8 %e0, {%e1, %f1}, %e2\n\t"
		"vtbl.8 %f0, {%e1, %f1}, %f2"
		: "=&w"(found) : "w"(table), "w"(indices));
	return found;
}

#endif

static __always_inline VEC_TARGET vec_t vec_flip_lanes(vec_t v, unsigned int flip)
{
	return vec_lookup(v, vec_lanes() ^ (u8)flip);
}

#endif
