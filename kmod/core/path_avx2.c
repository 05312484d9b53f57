// SPDX-License-Identifier: GPL-2.0
#include "decoder.h"

#ifdef PUFKEY_HAVE_X86
#include "vec_avx2.h"

#include "path_template.h"

/* 8192 rounds of about 16 cycles, on an Atom-class core at 1.5 GHz. */
const struct pufkey_path_ops pufkey_path_avx2 = PUFKEY_PATH_OPS(1 << 19);
#endif
