/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_UNLOCK_H
#define PUFKEY_UNLOCK_H

#include "source.h"
#include "storage.h"

/* An open PUF. */
struct pufkey_puf {
	struct device *dev;
	const struct pufkey_config *config;
	const struct pufkey_source *source;
	/* The files that gave the keys, kept to recover the root after hibernation. */
	struct pufkey_storage storage;
};

/* What may be shown of a reconstruction. */
struct pufkey_outcome {
	u8 id[PUFKEY_ID_BYTES];
	u8 digest[PUFKEY_DIGEST_BYTES];
	unsigned int margin_percent;
	bool confirmable, confirmed;
};

/*
 * From one read of @source, which may be a copy of @puf's, to all the keys or none.
 * @given is a helper file from userspace, or NULL for the configured one.
 */
int pufkey_unlock(struct pufkey_puf *puf, const struct pufkey_source *source,
		  const struct pufkey_file *given, struct pufkey_outcome *outcome,
		  struct pufkey_fault *fault);

/*
 * Makes a helper file from one read of @source, under @puf's policy, and installs
 * nothing. The caller frees @file->data.
 */
int pufkey_unlock_enroll(struct pufkey_puf *puf, const struct pufkey_source *source,
			 struct pufkey_file *file, struct pufkey_fault *fault);

/* Takes a read only for its noise, which every read gives to the kernel's generator. */
void pufkey_unlock_stir(struct pufkey_puf *puf);

/* Takes away whatever pufkey_unlock() has installed or kept. */
void pufkey_unlock_undo(struct pufkey_puf *puf);

/* After that call has succeeded: was it with this file, padding apart? */
bool pufkey_unlocked_with(const struct pufkey_puf *puf, const struct pufkey_file *given);

/* Holds the root of that call again, from a new read. Logs why it cannot. */
void pufkey_unlock_again(struct pufkey_puf *puf);

#endif
