// SPDX-License-Identifier: GPL-2.0
#include "backends.h"

#ifdef PUFKEY_HAVE_NEON
#include <pufkey/vector/neon.h>

#include "backend_template.h"

const struct pufkey_quantize_ops pufkey_quantize_neon = PUFKEY_QUANTIZE_OPS;
#endif
