/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing LUKS2 tokens. libcryptsetup writes and flushes the header's two copies
 * in turn, so a power cut leaves the whole old token or the whole new one.
 *
 * Each function returns the token's number. After a failure, change nothing more
 * through @volume: its header in memory may have lost the old token.
 */
#ifndef PUFKEY_DISK_TOKEN_WRITE_H
#define PUFKEY_DISK_TOKEN_WRITE_H

#include "token.h"

struct token_field {
	const char *name;
	const void *data;
	size_t bytes;
};

/* Adds a token for @slot, which may be -1 for none. @fields ends with one that has no name. */
int volume_set_token(struct crypt_device *volume, const char *type, int slot,
		     const struct token_field *fields, struct pufkey_error *error);

int volume_set_helper(struct crypt_device *volume, int slot, const struct helper_file *helper,
		      struct pufkey_error *error);

/*
 * Writes a pufkey token in place of @token, which may be CRYPT_ANY_TOKEN. If the
 * header is too full, this drops from @set what helper_set_drop() allows.
 */
int token_write_helpers(struct crypt_device *volume, int token, u32 slots, struct helper_set *set,
			const struct helper_file *in_use, struct pufkey_error *error);

#endif
