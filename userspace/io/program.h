/* SPDX-License-Identifier: GPL-2.0 */
/* What all the programs have in common, and the library must not do. */
#ifndef PUFKEY_IO_PROGRAM_H
#define PUFKEY_IO_PROGRAM_H

#include "lib/base/error.h"

enum pufkey_exit {
	PUFKEY_EXIT_OK = 0,
	PUFKEY_EXIT_NO = 1,
	PUFKEY_EXIT_USAGE = 2,
};

/* Ends the program with a message. Give it to pufkey_on_no_memory(). */
_Noreturn void pufkey_exit_for_memory(void);

/* One of the library's messages, with each setting named as a flag. */
static inline struct pufkey_error pufkey_with_flags(const char *text)
{
	return pufkey_name_settings(text, "--", "");
}

#endif
