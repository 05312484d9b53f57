/* SPDX-License-Identifier: GPL-2.0 */
/* How wide a policy's code is, and how long its W. */
#ifndef PUFKEY_POLICY_SIZE_H
#define PUFKEY_POLICY_SIZE_H

#include <pufkey/family.h>

/* What the code must hold. Boards are described by the share of their pairs that differ. */
struct pufkey_demand {
	bool self_enroll;
	double noise;
	double seen;		/* on the most biased board that was given */
	double reserve;		/* on a board that is more biased still */
};

struct pufkey_size {
	struct pufkey_shape shape;
	double noise;		/* that boards like those seen may have */
	double reserve_noise;	/* that the reserve board may have */
};

/* One subcode for each width that the window has room for, from the narrowest up. */
struct pufkey_subcodes {
	struct pufkey_shape shape[PUFKEY_MAX_LAYERS * PUFKEY_MAX_WIDTH / PUFKEY_MAX_OUTPUTS];
	size_t count;
};

/*
 * Takes a subcode that holds the noise, and gives it a W. It holds the reserve as far as
 * the subcodes allow. False if none of them holds the boards that were seen.
 */
bool pufkey_size_for_noise(struct pufkey_size *size, const struct pufkey_subcodes *subcodes,
			   const struct pufkey_demand *demand);

/* Quickly: the window of a subcode that has signal to spare for the noise, or 0 if none has. */
size_t pufkey_size_likely_window(const struct pufkey_subcodes *subcodes,
				 const struct pufkey_demand *demand);

/* Takes the widest subcode, for as much noise as it holds. False if that is none. */
bool pufkey_size_for_room(struct pufkey_size *size, const struct pufkey_subcodes *subcodes,
			  const struct pufkey_demand *demand);

/* The same, but for the subcode that holds most with a W of at most @bytes. */
bool pufkey_size_for_length(struct pufkey_size *size, const struct pufkey_subcodes *subcodes,
			    const struct pufkey_demand *demand, size_t bytes);

#endif
