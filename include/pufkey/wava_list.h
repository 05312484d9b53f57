/* SPDX-License-Identifier: GPL-2.0 */
/* The list decoder, which finds the next most likely secrets. */
#ifndef PUFKEY_WAVA_LIST_H
#define PUFKEY_WAVA_LIST_H

#include <pufkey/wava.h>

/* The part of pufkey_wava_bytes() that the list takes. */
size_t pufkey_list_bytes(unsigned int rows, unsigned int list_size);

/* The list_size - 1 runners-up to the last pufkey_wava_decode(), best first. */
void pufkey_wava_runners_up(struct pufkey_wava *wava,
			    u8 secrets[][PUFKEY_MAX_SECRET_BYTES]);

#endif
