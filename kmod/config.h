/* SPDX-License-Identifier: GPL-2.0 */
/* What the device tree, the kernel command line and the parameters ask for. */
#ifndef PUFKEY_CONFIG_H
#define PUFKEY_CONFIG_H

#include <pufkey/derive.h>

#define PUFKEY_COMPATIBLE "linux,pufkey"

struct device_node;

struct pufkey_pin {
	bool set;
	u8 digest[PUFKEY_DIGEST_BYTES];
};

/* Constant once loaded. At most one of @node, @size and @source is set. */
struct pufkey_config {
	struct device_node *node;
	u64 phys;
	u64 size;
	const char *source;

	const char *helper;	/* NULL if @node holds or points to the data */
	const char *model;
	struct pufkey_pin helper_pin;
	struct pufkey_pin model_pin;

	struct pufkey_key_spec *keys;
	unsigned int key_count;

	bool enroll;
	bool wipe;
	bool hold_root;
};

/* Sets the state's message if it refuses. @config needs freeing either way. */
int pufkey_config_load(struct pufkey_config *config);
void pufkey_config_free(struct pufkey_config *config);

bool pufkey_config_has_key(const struct pufkey_config *config,
			   const struct pufkey_key_spec *spec);

/* Could this boot offer raw reads, if asked to? */
bool pufkey_config_allows_enrollment(const struct pufkey_config *config);

/* Calls @visit for each pufkey.NAME[=VALUE] that the kernel booted with. */
int pufkey_cmdline_walk(int (*visit)(void *context, const char *name,
				     const char *value),
			void *context);

#endif
