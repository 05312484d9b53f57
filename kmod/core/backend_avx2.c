// SPDX-License-Identifier: GPL-2.0
#include <pufkey/backend.h>

#ifdef PUFKEY_HAVE_X86
#include <pufkey/vector/avx2.h>

#include "backend_template.h"

/*
 * A section is 8192 rounds of about 16 cycles, on an Atom-class core at 1.5
 * GHz.
 */
const struct pufkey_backend_ops pufkey_backend_avx2 = PUFKEY_BACKEND_OPS(1 << 19);
#endif
