// SPDX-License-Identifier: GPL-2.0
#include "paths.h"

#ifdef PUFKEY_HAVE_X86
#include "../../../kmod/core/vec_avx512.h"

#include "path_template.h"

const struct pufkey_quantize_ops pufkey_quantize_avx512 = PUFKEY_QUANTIZE_OPS;
#endif
