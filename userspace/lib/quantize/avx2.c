// SPDX-License-Identifier: GPL-2.0
#include "backends.h"

#ifdef PUFKEY_HAVE_X86
#include <pufkey/vector/avx2.h>

#include "backend_template.h"

const struct pufkey_quantize_ops pufkey_quantize_avx2 = PUFKEY_QUANTIZE_OPS;
#endif
