// SPDX-License-Identifier: GPL-2.0
#include "paths.h"

#include "../../../kmod/core/vec_portable.h"

#include "path_template.h"

const struct pufkey_quantize_ops pufkey_quantize_portable = PUFKEY_QUANTIZE_OPS;
