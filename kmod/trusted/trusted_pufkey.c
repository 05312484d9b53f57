// SPDX-License-Identifier: GPL-2.0
/*
 * pufkey as a source of trusted keys. This file is built in the kernel's
 * security/keys/trusted-keys, so that only that depends on pufkey and not the reverse.
 */
#include <keys/trusted-type.h>
#include <keys/trusted_pufkey.h>
#include <linux/key-type.h>
#include <linux/string.h>

/* The framework chooses its source once, and the root may come much later. */
static int trusted_pufkey_init(void)
{
	return register_key_type(&key_type_trusted);
}

static void trusted_pufkey_exit(void)
{
	unregister_key_type(&key_type_trusted);
}

/* One such as pcrinfo= asks for a protection that this source cannot give. */
static int refuse_options(const char *options)
{
	if (!options || !*skip_spaces(options))
		return 0;
	pr_info_ratelimited("pufkey takes no options\n");
	return -EINVAL;
}

static int trusted_pufkey_seal(struct trusted_key_payload *payload, char *options)
{
	const ssize_t ret = refuse_options(options) ?:
			    pufkey_trusted_seal(payload->key, payload->key_len, payload->blob,
						MAX_BLOB_SIZE);

	if (ret < 0)
		return ret;
	payload->blob_len = ret;
	return 0;
}

static int trusted_pufkey_unseal(struct trusted_key_payload *payload, char *options)
{
	const ssize_t ret = refuse_options(options) ?:
			    pufkey_trusted_unseal(payload->blob, payload->blob_len, payload->key,
						  MAX_KEY_SIZE);

	if (ret < 0)
		return ret;
	payload->key_len = ret;
	return 0;
}

struct trusted_key_ops trusted_key_pufkey_ops = {
	.init = trusted_pufkey_init,
	.seal = trusted_pufkey_seal,
	.unseal = trusted_pufkey_unseal,
	.exit = trusted_pufkey_exit,
};
