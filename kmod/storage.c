// SPDX-License-Identifier: GPL-2.0
#include <linux/device.h>
#include <linux/firmware.h>
#include <linux/of.h>
#include <linux/slab.h>

#include "nvmem.h"
#include "storage.h"

/* One byte more than either format allows is enough for a parser to refuse. */
static int copy(struct pufkey_file *file, const u8 *data, size_t bytes)
{
	static_assert(PUFKEY_MODEL_MAX_BYTES <= PUFKEY_HELPER_MAX_BYTES);

	file->bytes = min_t(size_t, bytes, PUFKEY_HELPER_MAX_BYTES + 1);
	file->data = kmemdup(data, file->bytes, GFP_KERNEL);
	return file->data ? 0 : -ENOMEM;
}

static int from_firmware(struct pufkey_file *file, struct device *dev,
			 const char *name)
{
	const struct firmware *firmware;
	int ret;

	/* The fallback to a user-mode helper would stall an unenrolled boot. */
	ret = request_firmware_direct(&firmware, name, dev);
	if (ret)
		return ret == -EINVAL ? -ENOENT : ret;	/* an empty file */
	ret = copy(file, firmware->data, firmware->size);
	release_firmware(firmware);
	return ret;
}

/* A cell, a property or a partition may still be erased. */
static int unless_blank(struct pufkey_file *file, const u8 *data, size_t bytes)
{
	if (pufkey_nvmem_is_blank(data, bytes))
		return -ENOENT;
	return copy(file, data, bytes);
}

static int from_device_tree(struct pufkey_file *file, struct device *dev)
{
	const u8 *data;
	size_t bytes;
	int length, ret;

	data = of_get_property(dev->of_node, "linux,helper-data", &length);
	if (data)
		return unless_blank(file, data, length);

	data = pufkey_nvmem_read(dev, "helper", &bytes);
	if (IS_ERR(data))
		return PTR_ERR(data);
	ret = unless_blank(file, data, bytes);
	kfree(data);
	return ret;
}

/* This comes before parsing: with a pin, no parser sees a forger's bytes. */
static int check_pin(const struct pufkey_pin *pin, const char *what,
		     const struct pufkey_file *file, struct pufkey_hash *hash,
		     struct pufkey_fault *fault)
{
	u8 digest[PUFKEY_DIGEST_BYTES];
	int ret;

	if (!pin->origin)
		return 0;
	ret = pufkey_sha256(hash, file->data, file->bytes, digest);
	if (ret || !memcmp(digest, pin->digest, sizeof(digest)))
		return ret;
	return pufkey_fail_file(fault, PUFKEY_CAUSE_PIN_MISMATCH,
				"the %s is not the pinned one (damage and replacement cannot be told apart); restore it, or update the pin if you replaced it",
				what);
}

static int check_helper_pins(const struct pufkey_config *config,
			     const struct pufkey_file *file, struct pufkey_hash *hash,
			     struct pufkey_fault *fault)
{
	/* Or a device that left the factory unburnt would run unpinned, unnoticed. */
	if (config->cell_blank && !pufkey_config_pins_helper(config))
		return pufkey_fail(fault, -EKEYREJECTED, PUFKEY_CAUSE_PIN_MISMATCH,
				   "the nvmem cell \"helper-digest\" is blank; try the helper file with digest=, then write that digest to the cell");
	return check_pin(&config->cell_pin, "helper file", file, hash, fault) ?:
	       check_pin(&config->helper_pin, "helper file", file, hash, fault);
}

static int load_helper(struct pufkey_storage *storage, struct device *dev,
		       const struct pufkey_config *config,
		       const struct pufkey_file *given, struct pufkey_hash *hash,
		       struct pufkey_fault *fault)
{
	const char *name = given ? "the helper file that was handed over" :
			   config->helper ?: "the device tree's helper data";
	struct pufkey_file *file = &storage->helper_file;
	enum pufkey_status status;
	int ret;

	if (given)
		ret = unless_blank(file, given->data, given->bytes);
	else if (config->helper)
		ret = from_firmware(file, dev, config->helper);
	else
		ret = from_device_tree(file, dev);
	if (ret == -EPROBE_DEFER)
		return ret;
	if (ret == -ENOENT)
		return pufkey_fail(fault, ret, PUFKEY_CAUSE_NO_HELPER, "%s is missing or empty; %s",
				   name, storage->policy.self_enroll ?
				   "waiting for \"pufkey-disk open\" or your script to hand over the stored file, or on a new device to write 1 to /sys/kernel/pufkey/enroll" :
				   "if this device was enrolled, restore it, or else run \"pufkey enroll\"");
	if (ret)
		return pufkey_fail(fault, ret, PUFKEY_CAUSE_OTHER,
				   "cannot read %s (error %d); check it and load the module again",
				   name, ret);

	/* Ignore padding, as the tool does: what it has verified must load. */
	file->bytes = pufkey_helper_length(file->data, file->bytes);
	ret = check_helper_pins(config, file, hash, fault);
	if (ret)
		return ret;
	status = pufkey_helper_parse(&storage->helper, hash, file->data,
				     file->bytes);
	return status ? pufkey_fail_status(fault, status) : 0;
}

static int load_model(struct pufkey_storage *storage, struct device *dev,
		      const struct pufkey_config *config,
		      struct pufkey_hash *hash, struct pufkey_fault *fault)
{
	struct pufkey_file *file = &storage->model_file;
	enum pufkey_status status;
	int ret;

	/* The helper file names its model by four bytes, which pin nothing. */
	if (pufkey_config_pins_helper(config) && !config->model_pin.origin &&
	    !config->policy_origin)
		return pufkey_fail(fault, -EKEYREJECTED, PUFKEY_CAUSE_PIN_MISMATCH,
				   "the helper file is pinned but its fleet model is not; set model_digest too");

	ret = from_firmware(file, dev, config->model);
	if (ret == -ENOENT)
		return pufkey_fail(fault, ret, PUFKEY_CAUSE_NO_MODEL,
				   "the fleet model %s is missing or empty; install the one that this device was enrolled with",
				   config->model);
	ret = ret ?: check_pin(&config->model_pin, "fleet model", file, hash, fault);
	if (ret)
		return ret;
	status = pufkey_model_parse(&storage->model, hash, file->data,
				    file->bytes);
	return status ? pufkey_fail_status(fault, status) : 0;
}

static int read_policy(struct pufkey_file *file, struct device *dev,
		       const struct pufkey_config *config)
{
	const u8 *data;
	int length;

	if (config->policy)
		return from_firmware(file, dev, config->policy);
	data = of_get_property(dev->of_node, "linux,policy", &length);
	return data ? copy(file, data, length) : -ENOENT;
}

int pufkey_storage_load_policy(struct pufkey_storage *storage, struct device *dev,
			       const struct pufkey_config *config, struct pufkey_hash *hash,
			       struct pufkey_fault *fault)
{
	const char *name = config->policy ?: "linux,policy";
	const struct pufkey_pin *pin = &config->policy_pin;
	enum pufkey_status status;
	struct pufkey_file file;
	int ret;

	if (!config->policy_origin)
		return 0;
	ret = read_policy(&file, dev, config);
	if (ret)
		return pufkey_fail(fault, ret, PUFKEY_CAUSE_NO_POLICY,
				   "cannot read the policy %s (error %d); install the file that \"pufkey policy\" wrote",
				   name, ret);
	status = pufkey_policy_parse(&storage->policy, hash, file.data, file.bytes);
	kfree(file.data);
	if (status)
		return pufkey_fail(fault, -EINVAL, PUFKEY_CAUSE_NO_POLICY, "%s: %s", name,
				   pufkey_status_text(status));
	if (pin->origin && memcmp(pin->digest, storage->policy.digest, sizeof(pin->digest)))
		return pufkey_fail(fault, -EKEYREJECTED, PUFKEY_CAUSE_NO_POLICY,
				   "%s is not the policy that policy_digest names; restore it, or update the digest if you replaced it",
				   name);
	return 0;
}

int pufkey_storage_load(struct pufkey_storage *storage, struct device *dev,
			const struct pufkey_config *config,
			const struct pufkey_file *given, struct pufkey_hash *hash,
			struct pufkey_fault *fault)
{
	const bool has_policy = config->policy_origin;
	const struct pufkey_model *model = NULL;
	int ret;

	/* Under a policy no helper file decides whether a model is missed. */
	if (storage->policy.front_end == PUFKEY_FRONT_COUNTS) {
		ret = load_model(storage, dev, config, hash, fault);
		if (ret)
			return ret;
		model = &storage->model;
	}
	ret = load_helper(storage, dev, config, given, hash, fault);
	if (ret)
		return ret;
	if (has_policy)
		return pufkey_policy_admits(&storage->policy, &storage->helper, model) ?
		       0 : pufkey_reject(fault);
	if (storage->helper.front_end == PUFKEY_FRONT_COUNTS)
		return load_model(storage, dev, config, hash, fault);
	return 0;
}

void pufkey_storage_free(struct pufkey_storage *storage)
{
	kfree(storage->helper_file.data);
	kfree(storage->model_file.data);
	kfree(storage->renewed_file.data);
	memset(storage, 0, sizeof(*storage));
}
