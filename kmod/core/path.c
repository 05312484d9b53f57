// SPDX-License-Identifier: GPL-2.0
/* Which vector path runs, and the kernel's sections around it. */
#include "decoder.h"

#ifdef __KERNEL__
#include <linux/sched.h>
#ifdef PUFKEY_HAVE_X86
#include <asm/cpufeature.h>
#include <asm/fpu/api.h>
#elif defined(PUFKEY_HAVE_NEON)
#include <asm/cpufeature.h>
#include "../compat.h"
#endif
#endif

static const struct {
	const char *name;
	const struct pufkey_path_ops *ops;
} paths[PUFKEY_PATH_COUNT] = {
	[PUFKEY_PATH_PORTABLE] = { "portable", &pufkey_path_portable },
#ifdef PUFKEY_HAVE_NEON
	[PUFKEY_PATH_NEON] = { "neon", &pufkey_path_neon },
#else
	[PUFKEY_PATH_NEON] = { "neon", NULL },
#endif
#ifdef PUFKEY_HAVE_X86
	[PUFKEY_PATH_AVX2] = { "avx2", &pufkey_path_avx2 },
	[PUFKEY_PATH_AVX512] = { "avx512", &pufkey_path_avx512 },
#else
	[PUFKEY_PATH_AVX2] = { "avx2", NULL },
	[PUFKEY_PATH_AVX512] = { "avx512", NULL },
#endif
};

const char *pufkey_path_name(enum pufkey_path path)
{
	return paths[path].name;
}

const struct pufkey_path_ops *pufkey_path_ops(enum pufkey_path path)
{
	return paths[path].ops;
}

/* Asking for VBMI also keeps AVX-512 off the CPUs that it slows down. */
bool pufkey_path_usable(enum pufkey_path path)
{
	switch (path) {
#if defined(PUFKEY_HAVE_X86) && defined(__KERNEL__)
	case PUFKEY_PATH_AVX2:
		return boot_cpu_has(X86_FEATURE_AVX2) &&
		       cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM, NULL);
	case PUFKEY_PATH_AVX512:
		return boot_cpu_has(X86_FEATURE_AVX512BW) &&
		       boot_cpu_has(X86_FEATURE_AVX512VL) &&
		       boot_cpu_has(X86_FEATURE_AVX512VBMI) &&
		       cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM |
					 XFEATURE_MASK_AVX512, NULL);
#elif defined(PUFKEY_HAVE_X86)
	case PUFKEY_PATH_AVX2:
		return __builtin_cpu_supports("avx2");
	case PUFKEY_PATH_AVX512:
		return __builtin_cpu_supports("avx512bw") &&
		       __builtin_cpu_supports("avx512vl") &&
		       __builtin_cpu_supports("avx512vbmi");
#elif defined(PUFKEY_HAVE_NEON) && defined(__KERNEL__)
	case PUFKEY_PATH_NEON:
		return cpu_have_named_feature(ASIMD);
#endif
	default:
		return paths[path].ops;
	}
}

enum pufkey_path pufkey_path_best(void)
{
	enum pufkey_path path = PUFKEY_PATH_COUNT - 1;

	while (!pufkey_path_usable(path))
		path--;
	return path;
}

enum pufkey_path pufkey_path_fit(enum pufkey_path path,
				 const struct pufkey_code *code)
{
	if (2 * paths[path].ops->vector_bytes > (size_t)1 << code->memory)
		return PUFKEY_PATH_PORTABLE;
	return path;
}

void pufkey_section_begin(struct pufkey_wava *wava)
{
	wava->section_bytes = 0;
#if defined(__KERNEL__) && defined(PUFKEY_HAVE_X86)
	if (wava->ops != &pufkey_path_portable)
		kernel_fpu_begin();
#elif defined(__KERNEL__) && defined(PUFKEY_HAVE_NEON)
	if (wava->ops != &pufkey_path_portable)
		kernel_neon_begin(&wava->neon_state);
#endif
}

void pufkey_section_end(struct pufkey_wava *wava)
{
	wava->section_bytes = 0;
#if defined(__KERNEL__) && defined(PUFKEY_HAVE_X86)
	if (wava->ops != &pufkey_path_portable)
		kernel_fpu_end();
#elif defined(__KERNEL__) && defined(PUFKEY_HAVE_NEON)
	if (wava->ops != &pufkey_path_portable)
		kernel_neon_end(&wava->neon_state);
#endif
#ifdef __KERNEL__
	cond_resched();
#endif
}

void pufkey_section_spend(struct pufkey_wava *wava, size_t bytes)
{
	if (wava->section_bytes + bytes > wava->ops->section_bytes) {
		pufkey_section_end(wava);
		pufkey_section_begin(wava);
	}
	wava->section_bytes += bytes;
}
