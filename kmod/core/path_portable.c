// SPDX-License-Identifier: GPL-2.0
#include "decoder.h"

#include "vec_portable.h"

#include "path_template.h"

/* It holds no vector unit; a section only sets how often it offers to yield. */
const struct pufkey_path_ops pufkey_path_portable = PUFKEY_PATH_OPS(1 << 18);
