// SPDX-License-Identifier: GPL-2.0
#include "decoder.h"

#ifdef PUFKEY_HAVE_NEON
#include "vec_neon.h"

#include "path_template.h"

/* 2048 rounds of about 30 instructions, on an in-order core at 1 GHz. */
const struct pufkey_path_ops pufkey_path_neon = PUFKEY_PATH_OPS(1 << 16);
#endif
