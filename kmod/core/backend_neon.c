// SPDX-License-Identifier: GPL-2.0
#include <pufkey/backend.h>

#ifdef PUFKEY_HAVE_NEON
#include <pufkey/vector/neon.h>

#include "backend_template.h"

/*
 * A section is 2048 rounds of about 30 instructions, on an in-order core at 1
 * GHz.
 */
const struct pufkey_backend_ops pufkey_backend_neon = PUFKEY_BACKEND_OPS(1 << 16);
#endif
