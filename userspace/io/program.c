// SPDX-License-Identifier: GPL-2.0
#include "program.h"

#include <err.h>

void pufkey_exit_for_memory(void)
{
	errx(PUFKEY_EXIT_NO, "out of memory; free some, or give less input");
}
