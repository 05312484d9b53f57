/* SPDX-License-Identifier: GPL-2.0 */
/* Sections: the stretches of work in which the decoder holds the vector unit. */
#ifndef PUFKEY_SECTION_H
#define PUFKEY_SECTION_H

#include <pufkey/env.h>

struct pufkey_wava;

/*
 * Every call into a backend stands between these two. Before each, say how many
 * bytes it will handle: the kernel gets the CPU back when a section is full.
 */
void pufkey_section_begin(struct pufkey_wava *wava);
void pufkey_section_spend(struct pufkey_wava *wava, size_t bytes);
void pufkey_section_end(struct pufkey_wava *wava);

#endif
