// SPDX-License-Identifier: GPL-2.0
#include "paths.h"

#ifdef PUFKEY_HAVE_NEON
#include "../../../kmod/core/vec_neon.h"

#include "path_template.h"

const struct pufkey_quantize_ops pufkey_quantize_neon = PUFKEY_QUANTIZE_OPS;
#endif
