// SPDX-License-Identifier: GPL-2.0
/* Every label here is part of the format: a change would change the keys. */
#include <pufkey/derive.h>

int pufkey_hkdf(struct pufkey_hash *hash, const u8 *salt, size_t salt_bytes,
		const u8 *input, size_t input_bytes, const u8 *info,
		size_t info_bytes, u8 *out, size_t out_bytes)
{
	u8 short_salt[PUFKEY_DIGEST_BYTES] = { 0 };
	/* T(i) = HMAC(PRK, T(i - 1) | info | i), and T(0) is empty. */
	u8 message[PUFKEY_DIGEST_BYTES + PUFKEY_HKDF_MAX_INFO_BYTES + 1];
	u8 prk[PUFKEY_DIGEST_BYTES], block[PUFKEY_DIGEST_BYTES];
	const size_t counter = sizeof(block) + info_bytes;
	size_t start = sizeof(block);
	int err;

	if (info_bytes > PUFKEY_HKDF_MAX_INFO_BYTES ||
	    out_bytes > 255 * sizeof(block))
		return -1;
	/* HMAC pads its key with zeros anyway, and in FIPS mode refuses a short one. */
	if (salt_bytes < sizeof(short_salt)) {
		for (size_t i = 0; i < salt_bytes; i++)
			short_salt[i] = salt[i];
		salt = short_salt;
		salt_bytes = sizeof(short_salt);
	}
	err = pufkey_hmac_sha256(hash, salt, salt_bytes, input, input_bytes, prk);
	memcpy(message + sizeof(block), info, info_bytes);
	message[counter] = 0;

	for (size_t done = 0; !err && done < out_bytes; done += sizeof(block)) {
		const size_t left = out_bytes - done;

		message[counter]++;
		err = pufkey_hmac_sha256(hash, prk, sizeof(prk), message + start,
					 counter + 1 - start, block);
		memcpy(out + done, block,
		       left < sizeof(block) ? left : sizeof(block));
		memcpy(message, block, sizeof(block));
		start = 0;
	}
	if (err)
		memzero_explicit(out, out_bytes);
	memzero_explicit(message, sizeof(message));
	memzero_explicit(block, sizeof(block));
	memzero_explicit(prk, sizeof(prk));
	return err;
}

int pufkey_derive_from_secret(struct pufkey_hash *hash,
			      const u8 digest[PUFKEY_DIGEST_BYTES],
			      const u8 *secret, size_t secret_bytes,
			      enum pufkey_secret_use use, u8 *out)
{
	static const char *const labels[] = {
		[PUFKEY_SECRET_TAG] = "pufkey v1 tag",
		[PUFKEY_SECRET_ROOT] = "pufkey v1 root",
		[PUFKEY_SECRET_PAD] = "pufkey v1 pad",
	};

	return pufkey_hkdf(hash, digest, PUFKEY_DIGEST_BYTES, secret,
			   secret_bytes, (const u8 *)labels[use],
			   strlen(labels[use]), out,
			   use == PUFKEY_SECRET_TAG ? PUFKEY_TAG_BYTES :
						      PUFKEY_ROOT_BYTES);
}

const char *pufkey_salt_check(const char *salt)
{
	size_t length = 0;

	while (salt[length] > ' ' && salt[length] <= '~' && salt[length] != '"')
		length++;
	if (salt[length] || !length || length > PUFKEY_MAX_SALT_BYTES)
		return "1 to 128 printable ASCII characters, without space or double quote";
	return NULL;
}

int pufkey_derive_salted_root(struct pufkey_hash *hash, const char *salt,
			      u8 root[PUFKEY_ROOT_BYTES])
{
	const char *const label = "pufkey v1 salt";

	if (!*salt)
		return 0;
	/* HKDF has finished with its input before it writes any output. */
	return pufkey_hkdf(hash, (const u8 *)salt, strlen(salt), root,
			   PUFKEY_ROOT_BYTES, (const u8 *)label, strlen(label),
			   root, PUFKEY_ROOT_BYTES);
}

/* info = each string with its NUL, then @bytes as a 16-bit integer. */
static int derive_from_root(struct pufkey_hash *hash,
			    const u8 root[PUFKEY_ROOT_BYTES],
			    const char *const strings[], size_t count, u8 *out,
			    size_t bytes)
{
	u8 info[PUFKEY_HKDF_MAX_INFO_BYTES];
	size_t used = 0;

	for (size_t i = 0; i < count; i++) {
		const size_t length = strlen(strings[i]) + 1;

		if (used + length + 2 > sizeof(info))
			return -1;
		memcpy(info + used, strings[i], length);
		used += length;
	}
	info[used++] = (u8)bytes;
	info[used++] = (u8)(bytes >> 8);
	return pufkey_hkdf(hash, NULL, 0, root, PUFKEY_ROOT_BYTES, info, used,
			   out, bytes);
}

int pufkey_derive_key(struct pufkey_hash *hash,
		      const u8 root[PUFKEY_ROOT_BYTES],
		      const struct pufkey_key_spec *spec, u8 *key)
{
	const char *const strings[] = {
		"pufkey v1 key", pufkey_key_type_name(spec->type), spec->name
	};

	return derive_from_root(hash, root, strings, ARRAY_SIZE(strings), key,
				spec->bytes);
}

int pufkey_derive_id(struct pufkey_hash *hash, const u8 root[PUFKEY_ROOT_BYTES],
		     u8 id[PUFKEY_ID_BYTES])
{
	const char *const label = "pufkey v1 id";

	return derive_from_root(hash, root, &label, 1, id, PUFKEY_ID_BYTES);
}

int pufkey_derive_seal_key(struct pufkey_hash *hash,
			   const u8 root[PUFKEY_ROOT_BYTES], u8 *key,
			   size_t bytes)
{
	const char *const label = "pufkey v1 seal";

	return derive_from_root(hash, root, &label, 1, key, bytes);
}

int pufkey_derive_trusted_key(struct pufkey_hash *hash, const u8 root[PUFKEY_ROOT_BYTES], u8 *key,
			      size_t bytes)
{
	const char *const label = "pufkey v1 trusted";

	return derive_from_root(hash, root, &label, 1, key, bytes);
}
