// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <unistd.h>

#include "commands.h"
#include "io/file.h"
#include "receipt.h"
#include "seal.h"
#include "volume.h"

static int find_receipt(struct receipt *receipt, const char *path, EVP_PKEY *maker,
			struct pufkey_error *error)
{
	struct crypt_device *volume = volume_load(path);
	int bytes;

	if (!volume)
		return receipt_from_log(receipt, path, maker, error);
	bytes = token_decode(token_text(volume, token_find(volume, SEAL_TOKEN_TYPE, 0)), "receipt",
			     receipt->data, sizeof(receipt->data), error);
	crypt_free(volume);
	if (bytes < 0)
		return pufkey_fail(error, "%s has no receipt that can be read; give the first boot's log",
				   path);
	receipt->bytes = (size_t)bytes;
	return 0;
}

int cmd_recovery_key(const struct request *request, struct pufkey_error *error)
{
	EVP_PKEY *maker = maker_private_key(request->given[OPT_KEY], error);
	struct recovery *recovery = pufkey_alloc(1, sizeof(*recovery));
	struct receipt receipt;
	int ret = maker ? find_receipt(&receipt, request->operand[0], maker, error) : -1;

	ret = ret ?: receipt_open(&receipt, recovery, maker, error);
	if (!ret) {
		fprintf(stderr, "The recovery key of volume %s, device %s:\n", recovery->volume,
			recovery->device);
		ret = pufkey_file_send(dup(STDOUT_FILENO), recovery->key, strlen(recovery->key),
				       error);
	}
	/* cryptsetup would take a newline in a key file for a part of the key. */
	if (!ret && isatty(STDOUT_FILENO))
		putchar('\n');
	pufkey_free(recovery);
	EVP_PKEY_free(maker);
	return ret;
}
