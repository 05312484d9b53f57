// SPDX-License-Identifier: GPL-2.0
#include <crypto/aead.h>
#include <linux/random.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>

#include "seal.h"

#define HEADER_BYTES sizeof(struct pufkey_blob_header)

static const u8 blob_types[] = {
	[PUFKEY_KEY_LOGON] = PUFKEY_BLOB_LOGON,
	[PUFKEY_KEY_USER] = PUFKEY_BLOB_USER,
	[PUFKEY_KEY_FSCRYPT] = PUFKEY_BLOB_FSCRYPT,
};

/* Works in place on @blob, which came from kmalloc(). */
static int run_aead(struct crypto_aead *aead, bool encrypt, u8 *blob,
		    size_t secret_bytes)
{
	struct aead_request *request = aead_request_alloc(aead, GFP_KERNEL);
	const struct pufkey_blob_header *header = (const void *)blob;
	u8 nonce[PUFKEY_BLOB_NONCE_BYTES];
	DECLARE_CRYPTO_WAIT(wait);
	struct scatterlist list;
	int ret;

	if (!request)
		return -ENOMEM;
	memcpy(nonce, header->nonce, sizeof(nonce));
	sg_init_one(&list, blob, PUFKEY_BLOB_BYTES(secret_bytes));
	aead_request_set_callback(request, CRYPTO_TFM_REQ_MAY_SLEEP |
				  CRYPTO_TFM_REQ_MAY_BACKLOG, crypto_req_done,
				  &wait);
	aead_request_set_ad(request, HEADER_BYTES);
	aead_request_set_crypt(request, &list, &list, secret_bytes +
			       (encrypt ? 0 : PUFKEY_BLOB_TAG_BYTES), nonce);
	ret = crypto_wait_req(encrypt ? crypto_aead_encrypt(request) :
					crypto_aead_decrypt(request), &wait);
	aead_request_free(request);
	return ret;
}

static int transform(const u8 key[PUFKEY_SEAL_KEY_BYTES], bool encrypt,
		     u8 *blob, size_t secret_bytes)
{
	struct crypto_aead *aead = crypto_alloc_aead("gcm(aes)", 0, 0);
	int ret;

	if (IS_ERR(aead))
		return PTR_ERR(aead) == -ENOENT ? -ENOPKG : PTR_ERR(aead);
	ret = crypto_aead_setkey(aead, key, PUFKEY_SEAL_KEY_BYTES) ?:
	      crypto_aead_setauthsize(aead, PUFKEY_BLOB_TAG_BYTES) ?:
	      run_aead(aead, encrypt, blob, secret_bytes);
	crypto_free_aead(aead);
	return ret;
}

int pufkey_seal_blob(const u8 key[PUFKEY_SEAL_KEY_BYTES], enum pufkey_blob_type type,
		     const u8 *secret, size_t bytes, u8 *blob)
{
	u8 *work = kzalloc(PUFKEY_BLOB_BYTES(bytes), GFP_KERNEL);
	struct pufkey_blob_header *header = (void *)work;
	int ret;

	if (!work)
		return -ENOMEM;
	header->version = PUFKEY_BLOB_VERSION;
	header->type = type;
	header->secret_bytes = cpu_to_le16(bytes);
	get_random_bytes(header->nonce, sizeof(header->nonce));
	memcpy(work + HEADER_BYTES, secret, bytes);

	ret = transform(key, true, work, bytes);
	if (!ret)
		memcpy(blob, work, PUFKEY_BLOB_BYTES(bytes));
	kfree_sensitive(work);
	return ret;
}

int pufkey_unseal_blob(const u8 key[PUFKEY_SEAL_KEY_BYTES], const u8 *blob, size_t bytes,
		       u8 *secret)
{
	u8 *work = kmemdup(blob, PUFKEY_BLOB_BYTES(bytes), GFP_KERNEL);
	int ret;

	if (!work)
		return -ENOMEM;
	ret = transform(key, false, work, bytes);
	if (!ret)
		memcpy(secret, work + HEADER_BYTES, bytes);
	kfree_sensitive(work);
	return ret;
}

int pufkey_seal(struct pufkey_key_request *request,
		const u8 key[PUFKEY_SEAL_KEY_BYTES], const u8 *secret)
{
	const int ret = pufkey_seal_blob(key, blob_types[request->type], secret, request->bytes,
					 request->blob);

	if (!ret)
		request->blob_bytes = PUFKEY_BLOB_BYTES(request->bytes);
	return ret;
}

int pufkey_unseal(const struct pufkey_key_request *request,
		  const u8 key[PUFKEY_SEAL_KEY_BYTES], u8 *secret)
{
	return pufkey_unseal_blob(key, request->blob, request->bytes, secret);
}
