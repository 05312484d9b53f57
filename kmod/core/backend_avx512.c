// SPDX-License-Identifier: GPL-2.0
#include <pufkey/backend.h>

#ifdef PUFKEY_HAVE_X86
#include <pufkey/vector/avx512.h>

#include "backend_template.h"

/* A section is 8192 rounds of about 12 cycles, at 1.5 GHz. */
const struct pufkey_backend_ops pufkey_backend_avx512 = PUFKEY_BACKEND_OPS(1 << 20);
#endif
