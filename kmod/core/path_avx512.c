// SPDX-License-Identifier: GPL-2.0
#include "decoder.h"

#ifdef PUFKEY_HAVE_X86
#include "vec_avx512.h"

#include "path_template.h"

/* 8192 rounds of about 12 cycles, at 1.5 GHz. */
const struct pufkey_path_ops pufkey_path_avx512 = PUFKEY_PATH_OPS(1 << 20);
#endif
