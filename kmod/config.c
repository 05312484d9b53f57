// SPDX-License-Identifier: GPL-2.0
/*
 * The device tree and the kernel command line are boot configuration, which
 * verified boot can cover. Parameters come from whoever loads the module: they
 * may add a restriction, but never lift one or move the window.
 */
#include <linux/device.h>
#include <linux/mm.h>
#include <linux/moduleparam.h>
#include <linux/of.h>
#include <linux/security.h>
#include <linux/slab.h>

#include "cmdline.h"
#include "config.h"
#include "nvmem.h"
#include "compat.h"

static unsigned long long phys;
module_param(phys, ullong, 0400);
MODULE_PARM_DESC(phys, "Physical address of the PUF's window");

static unsigned long long size;
module_param(size, ullong, 0444);
MODULE_PARM_DESC(size, "Size of the window in bytes");

static char *source;
module_param(source, charp, 0444);
MODULE_PARM_DESC(source, "Device whose driver supplies the reads, in place of a window");

static char *helper;
module_param(helper, charp, 0444);
MODULE_PARM_DESC(helper, "Helper file, for the firmware loader (default pufkey/helper.bin)");

static char *model;
module_param(model, charp, 0444);
MODULE_PARM_DESC(model, "Fleet model for ring oscillators (default pufkey/model.bin)");

static char *keys;
module_param(keys, charp, 0444);
MODULE_PARM_DESC(keys, "Keys to install: TYPE:NAME:BYTES,...");

static char *salt;
module_param(salt, charp, 0400);
MODULE_PARM_DESC(salt, "Text that changes every key, the device ID and the seal key");

static char *digest;
module_param(digest, charp, 0444);
MODULE_PARM_DESC(digest, "Accept only the helper file with this SHA-256");

static char *model_digest;
module_param(model_digest, charp, 0444);
MODULE_PARM_DESC(model_digest, "Accept only the fleet model with this SHA-256");

static char *policy;
module_param(policy, charp, 0444);
MODULE_PARM_DESC(policy, "Policy file, for the firmware loader (default pufkey/policy.bin)");

static char *policy_digest;
module_param(policy_digest, charp, 0444);
MODULE_PARM_DESC(policy_digest, "Accept only helper files that match the policy with this SHA-256");

static bool provision;
module_param(provision, bool, 0444);
MODULE_PARM_DESC(provision, "Offer raw reads to the initramfs; only on the kernel command line");

static bool enroll;
module_param(enroll, bool, 0444);
MODULE_PARM_DESC(enroll, "Offer raw reads for enrollment, and install no keys");

static bool wipe;
module_param(wipe, bool, 0444);
MODULE_PARM_DESC(wipe, "Clear the window after use: no keys again until a power cycle");

static bool invert;
module_param(invert, bool, 0444);
MODULE_PARM_DESC(invert, "Store the inverse of the power-up pattern after use, against ageing");

static bool no_renewal;
module_param(no_renewal, bool, 0444);
MODULE_PARM_DESC(no_renewal, "Never offer a renewed helper file");

static bool hold_root;
module_param(hold_root, bool, 0444);
MODULE_PARM_DESC(hold_root, "Keep the root in memory, for the pufkey key type");

#define refuse(fault, error, ...) pufkey_fail(fault, error, PUFKEY_CAUSE_OTHER, __VA_ARGS__)

static int add_pin(struct pufkey_pin *pin, const char *origin, const char *name,
		   const char *hex, struct pufkey_fault *fault)
{
	u8 value[PUFKEY_DIGEST_BYTES];

	if (!hex)
		return 0;
	if (strlen(hex) != 2 * sizeof(value) ||
	    hex2bin(value, hex, sizeof(value)))
		return refuse(fault, -EINVAL,
			      "%s must be 64 hex digits, as sha256sum prints them",
			      name);
	if (pin->origin && memcmp(pin->digest, value, sizeof(value)))
		return refuse(fault, -EPERM,
			      "%s differs from the pin in the boot configuration; change it there",
			      name);
	memcpy(pin->digest, value, sizeof(value));
	pin->origin = pin->origin ?: origin;
	return 0;
}

static int add_salt(struct pufkey_config *config, const char *text, struct pufkey_fault *fault)
{
	const char *wanted;

	if (!text)
		return 0;
	wanted = pufkey_salt_check(text);
	if (wanted)
		return refuse(fault, -EINVAL, "the salt must be %s", wanted);
	if (*config->salt && strcmp(config->salt, text))
		return refuse(fault, -EPERM,
			      "the salt differs from the one in the boot configuration; change it there");
	strscpy(config->salt, text, sizeof(config->salt));
	return 0;
}

bool pufkey_config_has_key(const struct pufkey_config *config,
			   const struct pufkey_key_spec *spec)
{
	unsigned int i;

	for (i = 0; i < config->key_count; i++)
		if (config->keys[i].type == spec->type &&
		    !strcmp(config->keys[i].name, spec->name))
			return true;
	return false;
}

static int add_key(struct pufkey_config *config, const char *text, int length,
		   struct pufkey_fault *fault)
{
	struct pufkey_key_spec spec, *grown;
	const char *problem = pufkey_key_spec_parse(&spec, text, length);

	if (!problem && pufkey_config_has_key(config, &spec))
		problem = "that type and name are listed twice";
	if (problem)
		return refuse(fault, -EINVAL,
			      "key \"%*pE\": %s", length, text,
			      problem);

	grown = krealloc(config->keys, array_size(config->key_count + 1, sizeof(spec)),
			 GFP_KERNEL);
	if (!grown)
		return -ENOMEM;
	config->keys = grown;
	config->keys[config->key_count++] = spec;
	return 0;
}

static int load_keys(struct pufkey_config *config, struct pufkey_fault *fault)
{
	const char *text, *end;
	int i, ret = 0;

	if (!keys) {
		for (i = 0; !ret; i++) {
			if (of_property_read_string_index(config->node,
							  "linux,keys", i, &text))
				break;
			ret = add_key(config, text, strlen(text), fault);
		}
		return ret;
	}
	for (text = keys; !ret && *text; text = *end ? end + 1 : end) {
		end = strchrnul(text, ',');
		ret = add_key(config, text, end - text, fault);
	}
	return ret;
}

/* NULL if it is absent. One that is no string must be refused, so it is empty. */
static const char *node_string(const struct device_node *node, const char *name)
{
	const char *text = "";

	if (!of_find_property(node, name, NULL))
		return NULL;
	of_property_read_string(node, name, &text);
	return text;
}

static int add_node_pin(struct pufkey_pin *pin, const struct device_node *node,
			const char *name, struct pufkey_fault *fault)
{
	return add_pin(pin, PUFKEY_BY_DEVICE_TREE, name, node_string(node, name), fault);
}

static int load_node(struct pufkey_config *config, struct pufkey_fault *fault)
{
	struct device_node *node;

	config->helper = "pufkey/helper.bin";
	config->model = "pufkey/model.bin";
	config->policy = "pufkey/policy.bin";
	for_each_compatible_node(node, NULL, PUFKEY_COMPATIBLE)
		if (of_device_is_available(node))
			break;
	if (!node)
		return 0;

	config->node = node;
	config->wipe = of_property_read_bool(node, "linux,wipe");
	config->invert = of_property_read_bool(node, "linux,invert");
	config->provision = of_property_read_bool(node, "linux,provision");
	config->no_renewal = of_property_read_bool(node, "linux,no-renewal");
	config->hold_root = of_property_read_bool(node, "linux,hold-root");
	of_property_read_string_index(node, "firmware-name", 0, &config->helper);
	of_property_read_string_index(node, "firmware-name", 1, &config->model);
	if (of_find_property(node, "linux,helper-data", NULL) ||
	    of_property_match_string(node, "nvmem-cell-names", "helper") >= 0)
		config->helper = NULL;
	if (of_find_property(node, "linux,policy", NULL)) {
		config->policy = NULL;
		config->policy_origin = PUFKEY_BY_DEVICE_TREE;
	}
	return add_node_pin(&config->helper_pin, node, "linux,helper-digest", fault) ?:
	       add_node_pin(&config->model_pin, node, "linux,model-digest", fault) ?:
	       add_salt(config, node_string(node, "linux,salt"), fault);
}

static int add_flag(bool *flag, const char *value)
{
	bool on = true;
	const int ret = *value ? kstrtobool(value, &on) : 0;

	*flag |= on;
	return ret;
}

static int load_boot_option(struct pufkey_config *config, const char *name, const char *value,
			    struct pufkey_fault *fault)
{
	int ret = 0;

	if (!strcmp(name, "digest"))
		return add_pin(&config->helper_pin, PUFKEY_BY_COMMAND_LINE, name, value, fault);
	if (!strcmp(name, "model_digest"))
		return add_pin(&config->model_pin, PUFKEY_BY_COMMAND_LINE, name, value, fault);
	if (!strcmp(name, "policy_digest"))
		return add_pin(&config->policy_pin, PUFKEY_BY_COMMAND_LINE, name, value, fault);
	if (!strcmp(name, "salt"))
		return add_salt(config, value, fault);

	if (!strcmp(name, "phys"))
		ret = kstrtou64(value, 0, &config->phys);
	else if (!strcmp(name, "size"))
		ret = kstrtou64(value, 0, &config->size);
	else if (!strcmp(name, "source") && source && !strcmp(source, value))
		config->source = source;
	else if (!strcmp(name, "provision"))
		ret = add_flag(&config->provision, value);
	else if (!strcmp(name, "wipe"))
		ret = add_flag(&config->wipe, value);
	else if (!strcmp(name, "invert"))
		ret = add_flag(&config->invert, value);
	else if (!strcmp(name, "no_renewal"))
		ret = add_flag(&config->no_renewal, value);
	if (ret)
		return refuse(fault, ret,
			      "cannot parse pufkey.%s on the kernel command line",
			      name);
	return 0;
}

static int load_boot_options(struct pufkey_config *config, struct pufkey_fault *fault)
{
	char *line = pufkey_cmdline_get(), *rest, *name, *value;
	size_t prefix;
	int ret = 0;

	if (line == ERR_PTR(-ENODATA))
		return refuse(fault, -ENODATA,
			      "cannot see the kernel command line, which may hold pins; enable CONFIG_PROC_FS, or build pufkey into the kernel");
	if (IS_ERR(line))
		return PTR_ERR(line);
	/* Like modprobe, and unlike the kernel, this reads on past "--". */
	for (rest = skip_spaces(line); !ret && *rest;) {
		rest = next_arg(rest, &name, &value);
		strreplace(name, '-', '_');
		prefix = str_has_prefix(name, "pufkey.");
		if (prefix)
			ret = load_boot_option(config, name + prefix, value ?: "", fault);
	}
	kvfree(line);
	return ret;
}

static bool boots_with_policy(const struct pufkey_config *config)
{
	return config->policy_origin && strcmp(config->policy_origin, PUFKEY_BY_PARAMETER);
}

static int load_policy(struct pufkey_config *config, struct pufkey_fault *fault)
{
	const int ret = add_pin(&config->policy_pin, PUFKEY_BY_PARAMETER, "policy_digest",
				policy_digest, fault);

	if (ret)
		return ret;
	config->policy_origin = config->policy_origin ?: config->policy_pin.origin;
	if (policy && !config->policy)
		return refuse(fault, -EPERM,
			      "the device tree holds the policy; change it there, and drop policy=");
	if (policy && !config->policy_origin)
		return refuse(fault, -EINVAL,
			      "a policy file counts only with its digest; put pufkey.policy_digest= on the kernel command line");
	config->policy = policy ?: config->policy;
	if ((provision || config->provision) && !(config->provision && boots_with_policy(config)))
		return refuse(fault, -EPERM,
			      "provision and a policy must both be in the device tree or on the kernel command line");
	return 0;
}

static int load_window(struct pufkey_config *config, struct pufkey_fault *fault)
{
	const bool new_range = (phys && !config->phys) || (size && !config->size);

	if ((phys && config->phys && phys != config->phys) ||
	    (size && config->size && size != config->size))
		return refuse(fault, -EPERM,
			      "phys= or size= differs from the kernel command line; change it there");
	/* As for module_param_hw(), but that would bar modprobe's copies too. */
	if (new_range && security_locked_down(LOCKDOWN_MODULE_PARAMETERS))
		return refuse(fault, -EPERM,
			      "under lockdown, name the window in the device tree or on the kernel command line");
	/* A policy vouches for a part of the window, and cannot say where that lies. */
	if ((new_range || source != config->source) && boots_with_policy(config))
		return refuse(fault, -EPERM,
			      "under a policy, name the PUF in the device tree or on the kernel command line");

	config->phys = config->phys ?: phys;
	config->size = config->size ?: size;
	config->source = source;
	if (!!config->node + (config->phys || config->size) + !!source > 1)
		return refuse(fault, -EINVAL,
			      "name the PUF in only one way: a device-tree node, phys= and size=, or source=");
	if (!config->phys != !config->size)
		return refuse(fault, -EINVAL, "phys= and size= go together, and neither may be 0");
	if (config->phys > PHYS_ADDR_MAX ||
	    config->size > PHYS_ADDR_MAX - config->phys)
		return refuse(fault, -EINVAL,
			      "the window lies beyond the address space; check phys= and size=");
	return 0;
}

static int load_parameters(struct pufkey_config *config, struct pufkey_fault *fault)
{
	config->helper = helper ?: config->helper;
	config->model = model ?: config->model;
	config->enroll = enroll;
	config->wipe |= wipe;
	config->invert |= invert;
	config->no_renewal |= no_renewal;
	config->hold_root |= hold_root;
	return add_pin(&config->helper_pin, PUFKEY_BY_PARAMETER, "digest", digest, fault) ?:
	       add_pin(&config->model_pin, PUFKEY_BY_PARAMETER, "model_digest", model_digest,
		       fault) ?:
	       add_salt(config, salt, fault) ?:
	       load_policy(config, fault) ?:
	       load_window(config, fault) ?:
	       load_keys(config, fault);
}

static bool has_pin(const struct pufkey_config *config)
{
	return pufkey_config_pins_helper(config) || config->model_pin.origin;
}

bool pufkey_config_allows_enrollment(const struct pufkey_config *config)
{
	return !has_pin(config) && !config->policy_origin &&
	       !security_locked_down(LOCKDOWN_DEV_MEM);
}

const char *pufkey_config_bars_self_enrollment(const struct pufkey_config *config)
{
	if (pufkey_config_pins_helper(config) || config->cell_blank)
		return "a digest pins the helper file, or an nvmem cell is there for one; restore that file, or boot without the pin";
	/* Files under policies of root's choosing would add up to a raw read. */
	if (config->policy_origin && !boots_with_policy(config) &&
	    (has_pin(config) || security_locked_down(LOCKDOWN_DEV_MEM)))
		return "where raw reads are barred, the policy must be in the device tree or on the kernel command line; put it there";
	return NULL;
}

static int check_enrollment(const struct pufkey_config *config, struct pufkey_fault *fault)
{
	if (config->provision && pufkey_config_pins_helper(config))
		return refuse(fault, -EINVAL,
			      "a pinned helper file leaves nothing to provision; drop one or the other");
	if (!config->enroll || pufkey_config_allows_enrollment(config))
		return 0;
	if (config->policy_origin)
		return refuse(fault, -EPERM,
			      "no enrollment mode under a policy; write 1 to /sys/kernel/pufkey/enroll, or under a policy of version 1 boot with pufkey.provision");
	if (has_pin(config))
		return refuse(fault, -EPERM,
			      "no raw reads while a digest is pinned; to enroll, boot without the pin");
	return refuse(fault, -EPERM, "no raw reads under lockdown; to enroll, boot without it");
}

int pufkey_config_load(struct pufkey_config *config, struct pufkey_fault *fault)
{
	return load_node(config, fault) ?:
	       load_boot_options(config, fault) ?:
	       load_parameters(config, fault) ?:
	       check_enrollment(config, fault);
}

/* Only the whole digest will do: see the threat model on fuses that stay writable. */
static int add_cell_pin(struct pufkey_config *config, const u8 *cell, size_t bytes,
			struct pufkey_fault *fault)
{
	if (bytes != PUFKEY_DIGEST_BYTES)
		return pufkey_fail(fault, -EINVAL, PUFKEY_CAUSE_OTHER,
				   "the nvmem cell \"helper-digest\" has %zu bytes; give it 32",
				   bytes);
	config->cell_blank = pufkey_nvmem_is_blank(cell, bytes);
	if (config->cell_blank)
		return 0;
	memcpy(config->cell_pin.digest, cell, bytes);
	WRITE_ONCE(config->cell_pin.origin, PUFKEY_BY_NVMEM);
	if (config->enroll)
		return pufkey_fail(fault, -EPERM, PUFKEY_CAUSE_OTHER,
				   "no raw reads once a digest is in the nvmem cell; load the module without enroll=1");
	return 0;
}

int pufkey_config_load_cell(struct pufkey_config *config, struct device *dev,
			    struct pufkey_fault *fault)
{
	size_t bytes;
	u8 *cell;
	int ret;

	if (of_property_match_string(dev->of_node, "nvmem-cell-names", "helper-digest") < 0)
		return 0;
	cell = pufkey_nvmem_read(dev, "helper-digest", &bytes);
	ret = PTR_ERR_OR_ZERO(cell);
	if (ret == -EPROBE_DEFER)
		return ret;
	if (ret)
		return pufkey_fail(fault, ret, PUFKEY_CAUSE_OTHER,
				   "cannot read the nvmem cell \"helper-digest\" (error %d); check the device tree and the provider",
				   ret);
	ret = add_cell_pin(config, cell, bytes, fault);
	kfree(cell);
	return ret;
}

void pufkey_config_free(struct pufkey_config *config)
{
	of_node_put(config->node);
	kfree(config->keys);
}
