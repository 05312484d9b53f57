// SPDX-License-Identifier: GPL-2.0
#include "blank.h"

static const char blank_mark[512] = BLANK_MARK;

bool blank_is_marked(const struct block *device)
{
	char start[sizeof(blank_mark)];
	struct pufkey_error unread;

	block_forget(device);
	return !block_read(device, 0, start, sizeof(start), &unread) &&
	       !memcmp(start, blank_mark, sizeof(start));
}
