// SPDX-License-Identifier: GPL-2.0
/* Takes and releases the vector unit. Outside Linux, a section does nothing. */
#include <pufkey/decoder.h>
#include <pufkey/section.h>

#ifdef PUFKEY_IN_LINUX
#include <linux/sched.h>
#ifdef PUFKEY_HAVE_X86
#include <asm/fpu/api.h>
#elif defined(PUFKEY_SAVES_NEON)
#include "../compat.h"
#elif defined(PUFKEY_HAVE_NEON)
#include <asm/neon.h>
#endif
#endif

void pufkey_section_begin(struct pufkey_wava *wava)
{
	wava->section_bytes = 0;
#if defined(PUFKEY_IN_LINUX) && defined(PUFKEY_HAVE_X86)
	if (wava->ops != &pufkey_backend_portable)
		kernel_fpu_begin();
#elif defined(PUFKEY_SAVES_NEON)
	if (wava->ops != &pufkey_backend_portable)
		kernel_neon_begin(&wava->neon_state);
#elif defined(PUFKEY_IN_LINUX) && defined(PUFKEY_HAVE_NEON)
	if (wava->ops != &pufkey_backend_portable)
		kernel_neon_begin();
#endif
}

void pufkey_section_end(struct pufkey_wava *wava)
{
	wava->section_bytes = 0;
#if defined(PUFKEY_IN_LINUX) && defined(PUFKEY_HAVE_X86)
	if (wava->ops != &pufkey_backend_portable)
		kernel_fpu_end();
#elif defined(PUFKEY_SAVES_NEON)
	if (wava->ops != &pufkey_backend_portable)
		kernel_neon_end(&wava->neon_state);
#elif defined(PUFKEY_IN_LINUX) && defined(PUFKEY_HAVE_NEON)
	if (wava->ops != &pufkey_backend_portable)
		kernel_neon_end();
#endif
	pufkey_yield();
}

void pufkey_yield(void)
{
#ifdef PUFKEY_IN_LINUX
	cond_resched();
#endif
}
