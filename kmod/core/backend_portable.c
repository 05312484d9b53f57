// SPDX-License-Identifier: GPL-2.0
#include <pufkey/backend.h>
#include <pufkey/vector/portable.h>

#include "backend_template.h"

/*
 * This backend holds no vector unit, so the size only sets how often it yields.
 */
const struct pufkey_backend_ops pufkey_backend_portable = PUFKEY_BACKEND_OPS(1 << 18);
