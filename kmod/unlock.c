// SPDX-License-Identifier: GPL-2.0
/* The path of a key through the module. */
#include <linux/slab.h>
#include <pufkey/reconstruct.h>

#include "keyring.h"
#include "root.h"
#include "stack.h"
#include "storage.h"
#include "unlock.h"

/* All that an attempt holds, so that one place frees and wipes it. */
struct attempt {
	struct pufkey_hash *hash;
	struct pufkey_storage storage;
	u8 *read;
	struct pufkey_result result;
};

static int read_puf(struct attempt *attempt, const struct pufkey_source *source)
{
	const struct pufkey_helper *helper = &attempt->storage.helper;
	const size_t end = helper->offset_bytes + helper->window_bytes;
	int ret;

	if (end > source->bytes)
		return pufkey_fail(-ERANGE, pufkey_status_name(PUFKEY_SHORT_READ),
				   "the helper file needs a window of %zu bytes, and this one has %zu; give the window that was enrolled",
				   end, source->bytes);
	attempt->read = kmalloc(helper->window_bytes, GFP_KERNEL);
	if (!attempt->read)
		return -ENOMEM;
	ret = pufkey_source_read(source, helper->offset_bytes, attempt->read,
				 helper->window_bytes);
	if (ret && ret != -ENOMEM && ret != -EPROBE_DEFER)
		return pufkey_fail(ret, PUFKEY_STATE_SOURCE_FAILED,
				   "cannot read the PUF (error %d); see its driver's messages",
				   ret);
	return ret;
}

static int recover_root(struct attempt *attempt)
{
	const struct pufkey_storage *storage = &attempt->storage;
	enum pufkey_status status;
	void *scratch;

	scratch = kvmalloc(pufkey_reconstruct_bytes(&storage->helper), GFP_KERNEL);
	if (!scratch)
		return -ENOMEM;
	status = pufkey_reconstruct(&storage->helper,
				    storage->model_file.data ? &storage->model : NULL,
				    attempt->hash, attempt->read, scratch,
				    &attempt->result);
	kvfree(scratch);	/* the core has wiped it */
	return status ? pufkey_fail_status(status) : 0;
}

static int summarize(const struct attempt *attempt,
		     struct pufkey_summary *summary)
{
	summary->margin_percent = attempt->result.margin_percent;
	memcpy(summary->digest, attempt->storage.helper.digest,
	       sizeof(summary->digest));
	if (pufkey_derive_id(attempt->hash, attempt->result.root, summary->id))
		return pufkey_fail_status(PUFKEY_CRYPTO_FAILED);
	return 0;
}

static int install_keys(const struct attempt *attempt, struct device *dev,
			const struct pufkey_config *config)
{
	const u8 *root = attempt->result.root;
	int ret;

	ret = pufkey_keyring_open(dev, config) ?:
	      pufkey_keyring_install(dev, config, attempt->hash, root);
	if (ret == -ENOPKG)
		return pufkey_fail(ret, PUFKEY_STATE_ERROR,
				   "this kernel has no fscrypt-provisioning keys; enable CONFIG_FS_ENCRYPTION, or drop that key");
	if (ret || !config->hold_root)
		return ret;
	return pufkey_root_hold(dev, root) ?:
	       pufkey_key_type_register(dev, config);
}

static noinline int run(struct attempt *attempt, struct device *dev,
			const struct pufkey_config *config,
			const struct pufkey_source *source,
			struct pufkey_summary *summary)
{
	attempt->hash = pufkey_hash_new();
	if (!attempt->hash)
		return pufkey_fail_status(PUFKEY_CRYPTO_FAILED);

	return pufkey_storage_load(&attempt->storage, dev, config, attempt->hash) ?:
	       read_puf(attempt, source) ?:
	       recover_root(attempt) ?:
	       summarize(attempt, summary) ?:
	       install_keys(attempt, dev, config);
}

int pufkey_unlock(struct device *dev, const struct pufkey_config *config,
		  const struct pufkey_source *source,
		  struct pufkey_summary *summary)
{
	struct attempt *attempt = kzalloc(sizeof(*attempt), GFP_KERNEL);
	int ret;

	if (!attempt)
		return -ENOMEM;
	ret = run(attempt, dev, config, source, summary);
	pufkey_stack_wipe();

	pufkey_hash_free(attempt->hash);
	pufkey_storage_free(&attempt->storage);
	kfree_sensitive(attempt->read);
	kfree_sensitive(attempt);
	return ret;
}
