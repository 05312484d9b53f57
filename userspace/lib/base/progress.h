/* SPDX-License-Identifier: GPL-2.0 */
/* How long work tells its caller how far it has come. */
#ifndef PUFKEY_PROGRESS_H
#define PUFKEY_PROGRESS_H

#include <stddef.h>

/* Zeroed, it tells nobody. */
struct pufkey_progress {
	void (*show)(void *context, const char *step, size_t done, size_t total);
	void *context;
};

static inline void pufkey_progress(struct pufkey_progress progress, const char *step, size_t done,
				   size_t total)
{
	if (progress.show)
		progress.show(progress.context, step, done, total);
}

#endif
