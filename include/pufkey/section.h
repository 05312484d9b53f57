/* SPDX-License-Identifier: GPL-2.0 */
/* Sections: the stretches of work in which the decoder holds the vector unit. */
#ifndef PUFKEY_SECTION_H
#define PUFKEY_SECTION_H

#include <pufkey/decoder.h>

/* Call a backend only between these two. */
void pufkey_section_begin(struct pufkey_wava *wava);
void pufkey_section_end(struct pufkey_wava *wava);

/* Lets the kernel schedule. Call it outside any section. */
void pufkey_yield(void);

/*
 * Comes before any work in a section. Of @count jobs that handle @bytes each,
 * it returns how many to do now, which is at least one. If the section is full,
 * it first releases the vector unit and lets the kernel schedule.
 */
static inline unsigned int pufkey_section_take(struct pufkey_wava *wava,
					       unsigned int count, size_t bytes)
{
	const size_t most = wava->ops->section_bytes;

	if (wava->section_bytes && wava->section_bytes + bytes > most) {
		pufkey_section_end(wava);
		pufkey_section_begin(wava);
	}
	while (count > 1 && wava->section_bytes + count * bytes > most)
		count /= 2;
	wava->section_bytes += count * bytes;
	return count;
}

#endif
