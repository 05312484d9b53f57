/* SPDX-License-Identifier: GPL-2.0 */
/* The dumps of several boards of one design, as evidence for all boards of that design. */
#ifndef PUFKEY_BOARDS_H
#define PUFKEY_BOARDS_H

#include <pufkey/family.h>

#include "pairing.h"
#include "sets.h"

struct pufkey_board_dumps {
	struct pufkey_chip window, whole;
	struct pufkey_read *view;	/* of each read, for @whole */
	struct pufkey_findings findings;
};

struct pufkey_boards {
	const struct pufkey_sets *sets;
	struct pufkey_board_dumps *board;
	/* The same boards: where the key may lie, and all that was dumped of them. */
	struct pufkey_chips window, whole;
	/* The window's blocks that every board has, and those of them that no key may use. */
	size_t blocks;
	bool *barred;
};

/* What the dumps show of the pairs at one distance. See pairing.h for the unit. */
struct pufkey_patterns {
	unsigned int shift;
	struct pufkey_shared shared;
	double own;			/* of the board that gives away most */
	size_t worst;			/* that board */
};

/* Sifts each board's reads, and surveys them. Free @boards even if this refuses. */
int pufkey_boards_init(struct pufkey_boards *boards, const struct pufkey_sets *sets,
		       struct pufkey_range range, bool copies, struct pufkey_findings *findings);
void pufkey_boards_free(struct pufkey_boards *boards);

/* Chooses the distance that gives least away. @spurned has a bit for each shift to pass over. */
struct pufkey_patterns pufkey_boards_pair(const struct pufkey_boards *boards, unsigned int spurned);

/* Refuses if two boards are one, or hold the same data. */
int pufkey_boards_check_twins(const struct pufkey_boards *boards, unsigned int shift,
			      struct pufkey_findings *findings);

/* Gives @shape the first offset at which none of its cells is barred. False if there is none. */
bool pufkey_boards_place(const struct pufkey_boards *boards, struct pufkey_shape *shape);

/* The blocks of the window that a placed @shape takes. */
struct pufkey_run pufkey_boards_run(const struct pufkey_boards *boards,
				    const struct pufkey_shape *shape);

/* The most bytes in a row that are not barred. */
size_t pufkey_boards_room(const struct pufkey_boards *boards);

#endif
