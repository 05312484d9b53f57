// SPDX-License-Identifier: GPL-2.0
/* The path of a key through the module. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/mm.h>
#include <linux/random.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <pufkey/reconstruct.h>

#include "enroll.h"
#include "invert.h"
#include "key_type.h"
#include "keyring.h"
#include "root.h"
#include "stack.h"
#include "unlock.h"

/* All the secrets of an attempt, so that one place frees and wipes them. */
struct attempt {
	struct pufkey_puf *puf;
	const struct pufkey_source *source;
	const struct pufkey_file *given;
	struct pufkey_outcome *outcome;
	struct pufkey_file *made;
	struct pufkey_fault *fault;

	struct pufkey_hash *hash;
	u8 *read;
	void *scratch;
	struct pufkey_result result;
};

/* Runs @steps on a copy of @start. Nothing of it outlives the call, even on the stack. */
static int perform(int (*steps)(struct attempt *attempt), const struct attempt *start)
{
	struct attempt *attempt = kmemdup(start, sizeof(*start), GFP_KERNEL);
	int ret;

	if (!attempt)
		return -ENOMEM;
	attempt->hash = pufkey_hash_new();
	ret = attempt->hash ? steps(attempt) :
			      pufkey_fail_status(attempt->fault, PUFKEY_CRYPTO_FAILED);
	pufkey_stack_wipe();
	pufkey_hash_free(attempt->hash);
	kfree_sensitive(attempt->read);
	kvfree(attempt->scratch);	/* the core has wiped it */
	kfree_sensitive(attempt);
	return ret;
}

static int load_policy(struct attempt *attempt)
{
	struct pufkey_puf *puf = attempt->puf;
	const struct pufkey_policy *policy = &puf->storage.policy;
	const int ret = pufkey_storage_load_policy(&puf->storage, puf->dev, puf->config,
						   attempt->hash, attempt->fault);
	const size_t end = policy->offset_bytes + policy->window_bytes;

	/* Before any helper file is looked at, so that this fault can be named. */
	if (ret || end <= attempt->source->bytes)
		return ret;
	return pufkey_fail(attempt->fault, -ERANGE, PUFKEY_CAUSE_SHORT_WINDOW,
			   "the policy needs a window of %zu bytes, and this one has %zu; give the window that the policy was made for",
			   end, attempt->source->bytes);
}

static int load_helper(struct attempt *attempt)
{
	struct pufkey_puf *puf = attempt->puf;
	const struct pufkey_helper *helper = &puf->storage.helper;
	const int ret = pufkey_storage_load(&puf->storage, puf->dev, puf->config, attempt->given,
					    attempt->hash, attempt->fault);
	const size_t end = helper->offset_bytes + helper->window_bytes;

	if (ret || end <= attempt->source->bytes)
		return ret;
	return pufkey_fail_file(attempt->fault, PUFKEY_CAUSE_SHORT_WINDOW,
				"the helper file needs a window of %zu bytes, and this one has %zu; give the window that was enrolled, or if the reads were dumps of a whole bank, enroll them with --window",
				end, attempt->source->bytes);
}

/*
 * On a board with no generator, a read has most of the noise that early boot gets. It
 * earns no credit, as a warm reboot repeats it. The pool keeps its latest input as it
 * came, so it gets a hash.
 */
static void stir_pool(struct attempt *attempt, size_t bytes)
{
	static const u8 label[] = "pufkey v1 entropy";
	u8 mac[PUFKEY_DIGEST_BYTES];

	if (!pufkey_hmac_sha256(attempt->hash, label, sizeof(label), attempt->read, bytes, mac))
		add_device_randomness(mac, sizeof(mac));
	memzero_explicit(mac, sizeof(mac));
}

static int take_read(struct attempt *attempt, size_t offset, size_t bytes)
{
	int ret;

	attempt->read = kmalloc(bytes, GFP_KERNEL);
	if (!attempt->read)
		return -ENOMEM;
	ret = pufkey_source_read(attempt->source, offset, attempt->read, bytes);
	if (!ret)
		stir_pool(attempt, bytes);
	if (!ret || ret == -ENOMEM || ret == -EPROBE_DEFER)
		return ret;
	ret = ret < 0 ? ret : -EIO;
	return pufkey_fail(attempt->fault, ret, PUFKEY_CAUSE_SOURCE,
			   "cannot read the PUF (error %d); see its driver's messages", ret);
}

static enum pufkey_status reconstruct(struct attempt *attempt)
{
	const struct pufkey_storage *storage = &attempt->puf->storage;

	return pufkey_reconstruct(&storage->helper,
				  storage->model_file.data ? &storage->model : NULL,
				  attempt->hash, attempt->read, attempt->scratch,
				  &attempt->result);
}

/* If no guess gives the root, the cause is that of the read as it came. */
static enum pufkey_status reconstruct_inverted(struct attempt *attempt,
					       enum pufkey_status first)
{
	const struct pufkey_helper *helper = &attempt->puf->storage.helper;
	enum pufkey_status status = first;
	unsigned int tried = 0;

	while (status && status != PUFKEY_CRYPTO_FAILED) {
		if (!pufkey_invert_next_guess(helper, attempt->read, tried++))
			return first;
		status = reconstruct(attempt);
	}
	return status;
}

static int recover_root(struct attempt *attempt)
{
	const struct pufkey_helper *helper = &attempt->puf->storage.helper;
	const struct pufkey_config *config = attempt->puf->config;
	enum pufkey_status status;
	int ret;

	attempt->scratch = kvmalloc(pufkey_reconstruct_bytes(helper), GFP_KERNEL);
	if (!attempt->scratch)
		return -ENOMEM;
	ret = take_read(attempt, helper->offset_bytes, helper->window_bytes);
	if (ret)
		return ret;

	status = reconstruct(attempt);
	if (config->invert)
		status = reconstruct_inverted(attempt, status);
	if (status)
		return pufkey_fail_status(attempt->fault, status);
	if (config->invert && !config->wipe)
		pufkey_invert_store(helper, attempt->source, attempt->read);
	return 0;
}

/* Now, since the read may be wiped next. The keys do not depend on it. */
static int offer_renewal(struct attempt *attempt)
{
	const struct pufkey_config *config = attempt->puf->config;
	struct pufkey_storage *storage = &attempt->puf->storage;
	struct pufkey_fault fault = {};
	int ret;

	/* A pin would refuse the new file. */
	if (!storage->policy.self_enroll || !attempt->result.renewal_due || config->no_renewal ||
	    pufkey_config_pins_helper(config))
		return 0;
	ret = pufkey_enroll(&storage->renewed_file, &storage->policy, attempt->hash, attempt->read,
			    attempt->result.root, &fault);
	if (ret) {
		pufkey_fault_complete(&fault, ret);
		pr_warn("the helper file is worn, and this read gave no new one (%s)\n",
			pufkey_fault_name(&fault));
	}
	return 0;
}

static int salt_root(struct attempt *attempt)
{
	if (pufkey_derive_salted_root(attempt->hash, attempt->puf->config->salt,
				      attempt->result.root))
		return pufkey_fail_status(attempt->fault, PUFKEY_CRYPTO_FAILED);
	return 0;
}

static int summarize(const struct attempt *attempt)
{
	struct pufkey_outcome *outcome = attempt->outcome;

	outcome->margin_percent = attempt->result.margin_percent;
	outcome->confirmable = attempt->puf->storage.policy.self_enroll;
	outcome->confirmed = outcome->confirmable && attempt->result.confirmed;
	memcpy(outcome->digest, attempt->puf->storage.helper.digest, sizeof(outcome->digest));
	if (pufkey_derive_id(attempt->hash, attempt->result.root, outcome->id))
		return pufkey_fail_status(attempt->fault, PUFKEY_CRYPTO_FAILED);
	return 0;
}

static int install_keys(const struct attempt *attempt)
{
	const struct pufkey_config *config = attempt->puf->config;
	const u8 *root = attempt->result.root;
	const int ret = pufkey_keyring_install(config, attempt->hash, root);

	if (ret == -ENOPKG)
		return pufkey_fail(attempt->fault, ret, PUFKEY_CAUSE_OTHER,
				   "this kernel has no fscrypt-provisioning keys; enable CONFIG_FS_ENCRYPTION, or drop that key");
	return ret ?: pufkey_root_hold(config, attempt->hash, root) ?:
	       (config->hold_root ? pufkey_key_type_register(config) : 0);
}

static noinline int run(struct attempt *attempt)
{
	return load_policy(attempt) ?:
	       load_helper(attempt) ?:
	       recover_root(attempt) ?:
	       offer_renewal(attempt) ?:
	       salt_root(attempt) ?:
	       summarize(attempt) ?:
	       install_keys(attempt);
}

int pufkey_unlock(struct pufkey_puf *puf, const struct pufkey_source *source,
		  const struct pufkey_file *given, struct pufkey_outcome *outcome,
		  struct pufkey_fault *fault)
{
	const struct attempt start = {
		.puf = puf, .source = source, .given = given, .outcome = outcome, .fault = fault,
	};
	const int ret = perform(run, &start);

	if (!ret)
		return 0;
	pufkey_unlock_undo(puf);
	return fault->cause && fault->forgeable && puf->config->policy_origin ?
	       pufkey_reject(fault) : ret;
}

static noinline int run_enrollment(struct attempt *attempt)
{
	const struct pufkey_policy *policy = &attempt->puf->storage.policy;
	const int ret = load_policy(attempt);

	if (ret)
		return ret;
	if (!policy->self_enroll)
		return pufkey_fail_status(attempt->fault, PUFKEY_NO_SELF_ENROLL);
	return take_read(attempt, policy->offset_bytes, policy->window_bytes) ?:
	       pufkey_enroll(attempt->made, policy, attempt->hash, attempt->read, NULL,
			     attempt->fault);
}

int pufkey_unlock_enroll(struct pufkey_puf *puf, const struct pufkey_source *source,
			 struct pufkey_file *file, struct pufkey_fault *fault)
{
	const struct attempt start = { .puf = puf, .source = source, .made = file, .fault = fault };
	const int ret = perform(run_enrollment, &start);

	pufkey_storage_free(&puf->storage);
	return ret;
}

static noinline int run_stir(struct attempt *attempt)
{
	return take_read(attempt, 0, min_t(size_t, attempt->source->bytes, SZ_64K));
}

void pufkey_unlock_stir(struct pufkey_puf *puf)
{
	struct pufkey_fault fault = {};
	const struct attempt start = { .puf = puf, .source = puf->source, .fault = &fault };

	perform(run_stir, &start);
}

void pufkey_unlock_undo(struct pufkey_puf *puf)
{
	pufkey_key_type_unregister();
	pufkey_keyring_uninstall();
	pufkey_root_forget("the module has no keys");
	pufkey_storage_free(&puf->storage);
}

bool pufkey_unlocked_with(const struct pufkey_puf *puf, const struct pufkey_file *given)
{
	const struct pufkey_file *used = &puf->storage.helper_file;

	return given->bytes >= used->bytes && !memcmp(given->data, used->data, used->bytes);
}

/* The helper file's tag admits no other root than the first. */
static noinline int run_again(struct attempt *attempt)
{
	return recover_root(attempt) ?:
	       salt_root(attempt) ?:
	       pufkey_root_hold(attempt->puf->config, attempt->hash, attempt->result.root);
}

void pufkey_unlock_again(struct pufkey_puf *puf)
{
	struct pufkey_fault fault = {};
	const struct attempt start = { .puf = puf, .source = puf->source, .fault = &fault };
	const int ret = perform(run_again, &start);

	if (fault.cause == PUFKEY_CAUSE_CORE)
		pr_warn("the root did not come back after hibernation (%s): the keys stay, but new ones need a power cycle\n",
			pufkey_fault_name(&fault));
	else if (ret)
		pr_warn("the root did not come back after hibernation (error %d): the keys stay, but new ones need a reboot\n",
			ret);
}
