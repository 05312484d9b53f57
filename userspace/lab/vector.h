/* SPDX-License-Identifier: GPL-2.0 */
/* Eight integers at once, in whatever registers the processor has. */
#ifndef LAB_VECTOR_H
#define LAB_VECTOR_H

#include <pufkey/env.h>

#define LAB_LANES 8

typedef s32 lab_lanes
	__attribute__((vector_size(LAB_LANES * sizeof(s32)), aligned(sizeof(s32))));

#if defined(__x86_64__) && defined(__GLIBC__)
#define LAB_VECTORIZED __attribute__((target_clones("avx2", "default")))
#else
#define LAB_VECTORIZED
#endif

#endif
