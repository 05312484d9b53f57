// SPDX-License-Identifier: GPL-2.0
#include "receipt.h"

#include <errno.h>
#include <openssl/pem.h>
#include <openssl/rsa.h>
#include <termios.h>
#include <unistd.h>

#include "io/file.h"
#include "lib/base/hex.h"

#define MIN_RSA_BITS	2048
#define KEY_GROUPS	8
#define GROUP_BYTES	4

static EVP_PKEY *read_key(const char *path, bool secret, struct pufkey_error *error)
{
	EVP_PKEY *key = NULL;
	size_t bytes;
	BIO *bio;
	u8 *text;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &text, &bytes, error))
		return NULL;
	bio = BIO_new_mem_buf(text, (int)bytes);
	if (bio && secret)
		key = PEM_read_bio_PrivateKey(bio, NULL, NULL, NULL);
	/* The public key's file goes into every device. */
	else if (bio && !memmem(text, bytes, "PRIVATE KEY", strlen("PRIVATE KEY")))
		key = PEM_read_bio_PUBKEY(bio, NULL, NULL, NULL);
	BIO_free(bio);
	pufkey_free(text);
	if (key && EVP_PKEY_base_id(key) == EVP_PKEY_RSA && EVP_PKEY_bits(key) >= MIN_RSA_BITS)
		return key;
	EVP_PKEY_free(key);
	pufkey_error_set(error, "%s must hold %s of %d bits or more, as PEM; %s", path,
			 secret ? "an RSA private key" : "just an RSA public key", MIN_RSA_BITS,
			 secret ? "check the file and its passphrase" :
				  "make it with \"openssl pkey -pubout\"");
	return NULL;
}

EVP_PKEY *maker_public_key(const char *path, struct pufkey_error *error)
{
	return read_key(path, false, error);
}

EVP_PKEY *maker_private_key(const char *path, struct pufkey_error *error)
{
	return read_key(path, true, error);
}

static bool oaep(EVP_PKEY *maker, bool encrypt, u8 *out, size_t *out_bytes, const u8 *in,
		 size_t bytes)
{
	EVP_PKEY_CTX *context = EVP_PKEY_CTX_new(maker, NULL);
	const bool done =
		context && (encrypt ? EVP_PKEY_encrypt_init : EVP_PKEY_decrypt_init)(context) > 0 &&
		EVP_PKEY_CTX_set_rsa_padding(context, RSA_PKCS1_OAEP_PADDING) > 0 &&
		EVP_PKEY_CTX_set_rsa_oaep_md(context, EVP_sha256()) > 0 &&
		(encrypt ? EVP_PKEY_encrypt : EVP_PKEY_decrypt)(context, out, out_bytes, in,
								bytes) > 0;

	EVP_PKEY_CTX_free(context);
	return done;
}

int receipt_make(struct receipt *receipt, struct recovery *recovery, EVP_PKEY *maker,
		 struct pufkey_error *error)
{
	u8 drawn[KEY_GROUPS][GROUP_BYTES];
	char plain[sizeof(*recovery)];
	bool done;

	if (getentropy(drawn, sizeof(drawn)))
		return pufkey_fail(error, "there are no random numbers: %s", strerror(errno));
	for (size_t i = 0; i < KEY_GROUPS; i++) {
		char *group = recovery->key + i * (2 * GROUP_BYTES + 1);

		pufkey_hex(group, drawn[i], GROUP_BYTES);
		if (i)
			group[-1] = '-';
	}
	snprintf(plain, sizeof(plain), "%s %s %s", recovery->key, recovery->volume,
		 recovery->device);
	receipt->bytes = sizeof(receipt->data);
	done = oaep(maker, true, receipt->data, &receipt->bytes, (const u8 *)plain, strlen(plain));
	memzero_explicit(drawn, sizeof(drawn));
	memzero_explicit(plain, sizeof(plain));
	return done ? 0 : pufkey_fail(error, "cannot encrypt to the maker's key; use another");
}

int receipt_open(const struct receipt *receipt, struct recovery *recovery, EVP_PKEY *maker,
		 struct pufkey_error *error)
{
	size_t bytes = sizeof(receipt->data);
	u8 *plain = pufkey_alloc(bytes + 1, 1);
	const bool done = oaep(maker, false, plain, &bytes, receipt->data, receipt->bytes) &&
			  sscanf((const char *)plain, "%71[-0-9a-f] %36[-0-9a-f] %32[0-9a-f]",
				 recovery->key, recovery->volume, recovery->device) == 3;

	pufkey_free(plain);
	if (!done)
		return pufkey_fail(error,
				   "the receipt is damaged, or is for another key; use the private key that belongs to the image");
	return 0;
}

int receipt_print(const struct receipt *receipt, const struct recovery *recovery,
		  struct pufkey_error *error)
{
	char header[128];

	snprintf(header, sizeof(header), "Volume: %s\nDevice: %s\n", recovery->volume,
		 recovery->device);
	if (PEM_write(stdout, RECEIPT_PEM_NAME, header, receipt->data, (long)receipt->bytes) <= 0 ||
	    fflush(stdout))
		return pufkey_fail(error, "cannot print the receipt: %s", strerror(errno));
	tcdrain(STDOUT_FILENO);
	return 0;
}
