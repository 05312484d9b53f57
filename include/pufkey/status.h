/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The reasons why there is no key. The module and the tools share their
 * wording.
 */
#ifndef PUFKEY_STATUS_H
#define PUFKEY_STATUS_H

enum pufkey_status {
	PUFKEY_OK = 0,
	PUFKEY_NOT_HELPER,	/* no magic number */
	PUFKEY_DAMAGED,		/* cut short, or the check bytes are wrong */
	PUFKEY_TOO_NEW,		/* unknown version, front end or section */
	PUFKEY_INVALID,		/* intact, but outside the format's limits */
	PUFKEY_NO_MODEL,
	PUFKEY_BAD_MODEL,
	PUFKEY_WRONG_MODEL,
	PUFKEY_SHORT_READ,
	PUFKEY_OVERWRITTEN,	/* the window is constant or patterned */
	PUFKEY_FOREIGN,		/* the read is unrelated to the enrolled one */
	PUFKEY_NOISY,		/* related, but not close enough */
	PUFKEY_MISMATCH,	/* either, where the front end cannot tell */
	PUFKEY_CRYPTO_FAILED,
	PUFKEY_BAD_POLICY,
	PUFKEY_NO_SELF_ENROLL,	/* the policy is of version 1 */
};

/* A stable word for programs, such as "damaged-helper". */
const char *pufkey_status_name(enum pufkey_status status);

/* The cause and the next step, on one line. */
const char *pufkey_status_text(enum pufkey_status status);

#endif
