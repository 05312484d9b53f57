// SPDX-License-Identifier: GPL-2.0
#include "backends.h"

#include <pufkey/vector/portable.h>

#include "backend_template.h"

const struct pufkey_quantize_ops pufkey_quantize_portable = PUFKEY_QUANTIZE_OPS;
