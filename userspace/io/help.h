/* SPDX-License-Identifier: GPL-2.0 */
/* The help texts, for arguments.c. */
#ifndef PUFKEY_IO_HELP_H
#define PUFKEY_IO_HELP_H

#include <stdio.h>

#include "arguments.h"

/* "pufkey enroll" */
void pufkey_print_name(FILE *to, const struct pufkey_syntax *syntax);
/* "pufkey enroll [OPTION...] -o HELPER READ..." */
void pufkey_print_synopsis(FILE *to, const struct pufkey_syntax *syntax);

void pufkey_print_help(const struct pufkey_syntax *syntax);
void pufkey_print_commands(FILE *to, const struct pufkey_program *program);

#endif
