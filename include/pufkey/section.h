/* SPDX-License-Identifier: GPL-2.0 */
/* Sections: the stretches of work in which the decoder holds the vector unit. */
#ifndef PUFKEY_SECTION_H
#define PUFKEY_SECTION_H

#include <pufkey/env.h>

struct pufkey_wava;

/*
 * Call a backend only between pufkey_section_begin() and pufkey_section_end().
 * Before each call, tell pufkey_section_spend() how many bytes it will handle.
 * When a section is full, that releases the vector unit and lets the kernel
 * schedule.
 */
void pufkey_section_begin(struct pufkey_wava *wava);
void pufkey_section_spend(struct pufkey_wava *wava, size_t bytes);
void pufkey_section_end(struct pufkey_wava *wava);

#endif
