// SPDX-License-Identifier: GPL-2.0
#include <pufkey/backend.h>
#include <pufkey/vector/portable.h>

#include "backend_template.h"

/* It holds no vector unit; a section only sets how often it offers to yield. */
const struct pufkey_backend_ops pufkey_backend_portable = PUFKEY_BACKEND_OPS(1 << 18);
