/* SPDX-License-Identifier: GPL-2.0 */
/* What the device tree, the kernel command line and the parameters ask for. */
#ifndef PUFKEY_CONFIG_H
#define PUFKEY_CONFIG_H

#include <pufkey/derive.h>

#include "fault.h"

#define PUFKEY_COMPATIBLE "linux,pufkey"

struct device;
struct device_node;

/* Where a restriction comes from, in the words of sysfs. */
#define PUFKEY_BY_DEVICE_TREE	"device-tree"
#define PUFKEY_BY_COMMAND_LINE	"command-line"
#define PUFKEY_BY_NVMEM		"nvmem"
#define PUFKEY_BY_PARAMETER	"parameter"

struct pufkey_pin {
	const char *origin;	/* NULL if there is no pin */
	u8 digest[PUFKEY_DIGEST_BYTES];
};

/*
 * Constant once loaded, but for what the probe finds in the digest's cell. At
 * most one of @node, @size and @source is set.
 */
struct pufkey_config {
	struct device_node *node;
	u64 phys;
	u64 size;
	const char *source;

	const char *helper;	/* NULL if @node holds or points to the data */
	const char *model;
	struct pufkey_pin helper_pin;
	struct pufkey_pin model_pin;
	struct pufkey_pin cell_pin;	/* of the helper file too */
	bool cell_blank;

	const char *policy;	/* NULL if @node holds the data */
	const char *policy_origin;	/* NULL if there is no policy */
	struct pufkey_pin policy_pin;

	struct pufkey_key_spec *keys;
	unsigned int key_count;
	char salt[PUFKEY_MAX_SALT_BYTES + 1];	/* empty for none */

	bool enroll;
	bool provision;
	bool wipe;
	bool invert;
	bool no_renewal;
	bool hold_root;
};

/* @config needs freeing even if this refuses. */
int pufkey_config_load(struct pufkey_config *config, struct pufkey_fault *fault);
void pufkey_config_free(struct pufkey_config *config);

/* Reads the nvmem cell that pins the helper file, if @dev has one. */
int pufkey_config_load_cell(struct pufkey_config *config, struct device *dev,
			    struct pufkey_fault *fault);

static inline bool pufkey_config_pins_helper(const struct pufkey_config *config)
{
	return config->helper_pin.origin || READ_ONCE(config->cell_pin.origin);
}

bool pufkey_config_has_key(const struct pufkey_config *config,
			   const struct pufkey_key_spec *spec);

/* Could this boot enter enrollment mode, if asked to? */
bool pufkey_config_allows_enrollment(const struct pufkey_config *config);

/* NULL, or why the module may not make a helper file of its own. */
const char *pufkey_config_bars_self_enrollment(const struct pufkey_config *config);

#endif
