/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one test that a device runs before it enrolls under a policy. The policy has
 * judged the design, so this asks only whether these cells are its power-up state.
 */
#ifndef PUFKEY_WINDOW_TEST_H
#define PUFKEY_WINDOW_TEST_H

#include <pufkey/family.h>

enum pufkey_window_state {
	PUFKEY_WINDOW_SOUND,
	PUFKEY_WINDOW_WRITTEN,		/* a fill, text, pointers or code */
	PUFKEY_WINDOW_PATTERNED,	/* some pairs give others away */
};

/*
 * @shape is a valid one of pairs. @window is the part in use, as for
 * pufkey_reconstruct(): it starts at the shape's offset, and has pufkey_shape_window()
 * bytes. The time depends on @shape alone, and only the result is public.
 */
enum pufkey_window_state pufkey_window_judge(const struct pufkey_shape *shape, const u8 *window);

static inline bool pufkey_window_is_sound(const struct pufkey_shape *shape, const u8 *window)
{
	return pufkey_window_judge(shape, window) == PUFKEY_WINDOW_SOUND;
}

#endif
