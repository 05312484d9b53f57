/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LUKS2 tokens. The one that holds a helper file is
 *
 *   { "type": "pufkey", "keyslots": [ "1" ], "version": 1, "helper": "BASE64" }
 *
 * Renewals go into a further field, oldest first. It has a version of its own, so
 * that a reader which knows only the first file still finds that.
 *
 *   "renewed": { "version": 1, "helpers": [ "BASE64", "BASE64" ] }
 */
#ifndef PUFKEY_DISK_TOKEN_H
#define PUFKEY_DISK_TOKEN_H

#include <json-c/json.h>
#include <libcryptsetup.h>

#include "helper_set.h"

#define TOKEN_TYPE	"pufkey"
#define TOKEN_VERSION	1
#define RENEWED_VERSION	1

/* The first token of @type from number @from on, or -1. */
int token_find(struct crypt_device *volume, const char *type, int from);

/* A bit for each key slot that @token lists. Removing a slot leaves its token with none. */
u32 token_slots(struct crypt_device *volume, int token);

/* A token's JSON, or "". It lasts until the next call on @volume. */
const char *token_text(struct crypt_device *volume, int token);

/* Returns the decoded length, which is at least 1, or -1. */
int from_base64(const char *text, int length, u8 *data, size_t room);

/* Decodes the base64 in @field. Returns its length, which is at least 1. */
int token_decode(const char *json, const char *field, u8 *data, size_t room,
		 struct pufkey_error *error);

/* The files of a pufkey token. A renewal that cannot be decoded is left out. */
int token_helpers(const char *json, struct helper_set *set, struct pufkey_error *error);

/* Whether @slot is encrypted as ours are. The disk key is tried on no other. */
bool token_slot_is_sound(struct crypt_device *volume, int slot);

/* Whether @key opens a sound one of the slots that @token lists. */
bool token_opens(struct crypt_device *volume, int token, const u8 key[DISK_KEY_BYTES]);

#endif
