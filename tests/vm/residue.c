// SPDX-License-Identifier: GPL-2.0
/*
 * pufkey-residue HELPER READ MEMORY: names the secrets of which an image of a
 * guest's memory holds any eight bytes, or prints "nothing".
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include <pufkey/derive.h>

#include "../support/core_support.h"
#include "io/file.h"

#define PIECE_BYTES 8

struct bytes {
	u8 *data;
	size_t count;
};

static struct bytes slurp(const char *path)
{
	struct pufkey_error error;
	struct bytes bytes;

	if (pufkey_file_read(path, SIZE_MAX - 1, &bytes.data, &bytes.count, &error))
		errx(1, "%s", error.text);
	return bytes;
}

struct needle {
	u8 bytes[PIECE_BYTES];
	const char *name;
	bool found;
};

static struct needle needles[256];
static size_t needle_count;
static bool is_prefix[1 << 16];

/* As it is, as SHA-256's big-endian words, and as either pad of an HMAC key. */
static void look_for(const char *name, const u8 *secret, size_t bytes)
{
	static const struct {
		u8 order, pad;
	} forms[] = { { 0, 0 }, { 3, 0 }, { 0, 0x36 }, { 0, 0x5c } };

	for (; bytes >= PIECE_BYTES; bytes -= PIECE_BYTES, secret += PIECE_BYTES) {
		for (size_t f = 0; f < ARRAY_SIZE(forms); f++) {
			struct needle *needle = &needles[needle_count++];

			needle->name = name;
			for (size_t i = 0; i < PIECE_BYTES; i++)
				needle->bytes[i] = secret[i ^ forms[f].order] ^
						   forms[f].pad;
			is_prefix[needle->bytes[0] | needle->bytes[1] << 8] = true;
		}
	}
}

static void search(struct bytes memory)
{
	const char *last = NULL;

	for (size_t at = 0; at + PIECE_BYTES <= memory.count; at++) {
		const u8 *here = memory.data + at;

		if (!is_prefix[here[0] | here[1] << 8])
			continue;
		for (size_t i = 0; i < needle_count; i++)
			needles[i].found |= !memcmp(here, needles[i].bytes,
						    PIECE_BYTES);
	}
	for (size_t i = 0; i < needle_count; i++) {
		if (needles[i].found && needles[i].name != last) {
			last = needles[i].name;
			printf("%s ", last);
		}
	}
	puts(last ? "" : "nothing");
}

struct secrets {
	u8 s[PUFKEY_MAX_SECRET_BYTES];
	u8 root[PUFKEY_ROOT_BYTES];
	/* HKDF's intermediate keys, which are as good as their inputs. */
	u8 s_prk[PUFKEY_DIGEST_BYTES];
	u8 root_prk[PUFKEY_DIGEST_BYTES];
	u8 seal_key[32];
	u8 app_key[32];
};

static void derive(struct secrets *out, const struct pufkey_helper *helper,
		   struct pufkey_hash *hash)
{
	const struct pufkey_key_spec app = { PUFKEY_KEY_USER, "app",
					     sizeof(out->app_key) };
	const size_t s_bytes = helper->code.steps / 8;
	const u8 zeros[PUFKEY_DIGEST_BYTES] = { 0 };
	u8 salt[PUFKEY_DIGEST_BYTES];

	if (pufkey_sha256(hash, helper->file, helper->file_bytes -
			  pufkey_helper_tag_bytes(helper) - PUFKEY_CHECK_BYTES, salt) ||
	    pufkey_hmac_sha256(hash, salt, sizeof(salt), out->s, s_bytes,
			       out->s_prk) ||
	    pufkey_derive_from_secret(hash, salt, out->s, s_bytes,
				      PUFKEY_SECRET_ROOT, out->root) ||
	    pufkey_hmac_sha256(hash, zeros, sizeof(zeros), out->root,
			       sizeof(out->root), out->root_prk) ||
	    pufkey_derive_seal_key(hash, out->root, out->seal_key,
				   sizeof(out->seal_key)) ||
	    pufkey_derive_key(hash, out->root, &app, out->app_key))
		errx(1, "a hash failed");
}

int main(int argc, char **argv)
{
	static struct pufkey_helper helper;
	static struct bytes file, read, memory;
	struct pufkey_hash *hash = pufkey_hash_new();
	struct secrets secrets;
	const u8 *window;

	if (argc != 4)
		errx(2, "usage: pufkey-residue HELPER READ MEMORY");
	file = slurp(argv[1]);
	read = slurp(argv[2]);
	memory = slurp(argv[3]);
	if (!hash || pufkey_helper_parse(&helper, hash, file.data, file.count) ||
	    helper.offset_bytes + helper.window_bytes > read.count)
		errx(1, "the helper file does not suit the read");
	window = read.data + helper.offset_bytes;
	rig_decode(&helper, helper.helper_bits, window, secrets.s);
	derive(&secrets, &helper, hash);
	pufkey_hash_free(hash);

	/* The app key derives from S and the root: finding it proves both. */
	look_for("read", window, 32);
	look_for("S", secrets.s, helper.code.steps / 8);
	look_for("S-prk", secrets.s_prk, sizeof(secrets.s_prk));
	look_for("root", secrets.root, sizeof(secrets.root));
	look_for("root-prk", secrets.root_prk, sizeof(secrets.root_prk));
	look_for("seal-key", secrets.seal_key, sizeof(secrets.seal_key));
	look_for("app-key", secrets.app_key, sizeof(secrets.app_key));
	search(memory);
	return 0;
}
