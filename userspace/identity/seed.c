// SPDX-License-Identifier: GPL-2.0
/* Reads the seed from the module's key, and from no other. */
#include <errno.h>
#include <linux/keyctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "io/keyring.h"
#include "keys.h"

int seed_read(u8 seed[SECRET_BYTES], struct pufkey_error *error)
{
	long serial;

	/* Any other user's keyring holds whatever that user put there. */
	if (getuid())
		return pufkey_fail(error, "only root can reach this device's seed; run this as root");
	serial = pufkey_key_find("user", SEED_NAME);
	if (serial < 0 && errno == EKEYREJECTED)
		return pufkey_fail(error, "the key pufkey:%s is not the module's; remove it, and see 'pufkey status'",
				   SEED_NAME);
	if (serial < 0)
		return pufkey_fail(error, "cannot find the key pufkey:%s: %s; see 'pufkey status', which must show the state ready and the key %s",
				   SEED_NAME, strerror(errno), SEED_SPEC);
	if (syscall(SYS_keyctl, KEYCTL_READ, serial, seed, (size_t)SECRET_BYTES) != SECRET_BYTES)
		return pufkey_fail(error, "the key pufkey:%s is unreadable, or has another length; the module's keys must have %s",
				   SEED_NAME, SEED_SPEC);
	return 0;
}
