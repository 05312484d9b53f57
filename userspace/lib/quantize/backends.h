/* SPDX-License-Identifier: GPL-2.0 */
/* What each backend supplies to the quantizer. */
#ifndef PUFKEY_QUANTIZE_BACKENDS_H
#define PUFKEY_QUANTIZE_BACKENDS_H

#include <pufkey/backend.h>
#include <pufkey/trellis.h>

struct pufkey_quantize_ops {
	/*
	 * One step for one choice of the extra inputs, which has @costs and
	 * adds @flip to the next state. With @merge, it only lowers @to.
	 */
	void (*step)(struct pufkey_trellis *trellis,
		     const struct pufkey_costs *costs, size_t flip, bool merge,
		     const u8 *from, u8 *to);
	void (*normalize)(u8 *metrics, size_t states);
};

extern const struct pufkey_quantize_ops pufkey_quantize_portable,
	pufkey_quantize_neon, pufkey_quantize_avx2, pufkey_quantize_avx512;

#endif
