/* SPDX-License-Identifier: GPL-2.0 */
/* From one read of the PUF to the root. */
#ifndef PUFKEY_RECONSTRUCT_H
#define PUFKEY_RECONSTRUCT_H

#include <pufkey/helper.h>
#include <pufkey/model.h>

struct pufkey_result {
	u8 root[PUFKEY_ROOT_BYTES];
	/*
	 * The share of wrong bits, in units of 1 / PUFKEY_NOISE_SCALE. An
	 * erased bit counts as half a wrong one.
	 */
	unsigned int noise;
	/*
	 * The unused share of the noise that the code tolerates: 0, 10 ... 100.
	 */
	unsigned int margin_percent;
	/*
	 * The read is from another power-up than the file's, and agrees with the file
	 * evenly. Only a file from pufkey_self_enroll() can be confirmed.
	 */
	bool confirmed;
	/* The read is confirmed, and leaves little margin. */
	bool renewal_due;
};

/* The noise of a read whose soft bits have this @correlation with their word. */
unsigned int pufkey_noise_of(const struct pufkey_helper *helper, s32 correlation);

/* The margin that a read with this much @noise leaves, in the units above. */
unsigned int pufkey_margin_percent(const struct pufkey_helper *helper,
				   unsigned int noise);

size_t pufkey_reconstruct_bytes(const struct pufkey_helper *helper);

/**
 * pufkey_reconstruct() - recover the root, in constant time
 * @helper: a parsed helper file
 * @model: the fleet model, or NULL
 * @hash: a hash context; free it afterwards, to wipe it
 * @window: the part in use: helper->window_bytes from helper->offset_bytes on
 * @scratch: pufkey_reconstruct_bytes() of memory as from malloc(), left wiped
 * @result: all zeros on failure
 *
 * Context: may sleep.
 * Return: PUFKEY_OK, or why there is no key.
 */
enum pufkey_status pufkey_reconstruct(const struct pufkey_helper *helper,
				      const struct pufkey_model *model,
				      struct pufkey_hash *hash,
				      const u8 *window, void *scratch,
				      struct pufkey_result *result);

#endif
