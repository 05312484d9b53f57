// SPDX-License-Identifier: GPL-2.0
/* The settings in a device tree's pufkey node. */
#include <stdio.h>

#include "board/tree.h"
#include "release.h"

struct node {
	struct release *release;
	const struct pufkey_tree *tree;
	int offset;
};

static bool has(const struct node *node, const char *property)
{
	return fdt_getprop(node->tree->fdt, node->offset, property, NULL);
}

static bool is_enabled(const void *fdt, int node)
{
	return !fdt_getprop(fdt, node, "status", NULL) ||
	       !fdt_stringlist_search(fdt, node, "status", "okay") ||
	       !fdt_stringlist_search(fdt, node, "status", "ok");
}

/* The node that entry @index of @property points to, or a negative number. */
static int follow(const struct node *node, const char *property, int index)
{
	int bytes;
	const fdt32_t *cells = fdt_getprop(node->tree->fdt, node->offset, property, &bytes);

	if (!cells || index < 0 || index >= bytes / (int)sizeof(*cells))
		return -1;
	return fdt_node_offset_by_phandle(node->tree->fdt, fdt32_ld(cells + index));
}

static int set_number(const struct node *node, const char *name, u64 value,
		      struct pufkey_error *error)
{
	char text[24];

	snprintf(text, sizeof(text), "%llu", (unsigned long long)value);
	return release_set(node->release, name, text, error);
}

static int names_nothing(const struct node *node, struct pufkey_error *error)
{
	return pufkey_fail(error, "the pufkey node of %s leads to no PUF; see \"pufkey board\"",
			   node->tree->name);
}

/* By the CPU's address, which stays if a later tree nests or names its nodes otherwise. */
static int set_window(const struct node *node, int target, struct pufkey_error *error)
{
	const struct pufkey_regions *regions = &node->tree->reserved;
	const void *fdt = node->tree->fdt;
	char path[1024];

	if (target < 0 || !is_enabled(fdt, target) || fdt_get_path(fdt, target, path, sizeof(path)))
		return names_nothing(node, error);
	for (size_t i = 0; i < regions->count; i++)
		if (!strcmp(regions->region[i].name, path))
			return set_number(node, "phys", regions->region[i].area.start, error) ?:
			       set_number(node, "size", regions->region[i].area.bytes, error);
	return names_nothing(node, error);
}

/* An nvmem cell or a vendor's PUF: its path, and its address on its bus. */
static int set_source(const struct node *node, int target, struct pufkey_error *error)
{
	char path[RELEASE_TEXT_BYTES - 32], text[RELEASE_TEXT_BYTES];
	u64 address = 0;

	if (target < 0 || fdt_get_path(node->tree->fdt, target, path, sizeof(path)))
		return names_nothing(node, error);
	pufkey_tree_bus_address(node->tree->fdt, target, &address);
	snprintf(text, sizeof(text), "%s at %#llx", path, (unsigned long long)address);
	return release_set(node->release, "source", text, error);
}

/* The reg of an nvmem cell is its offset and its length. */
static int set_cell(const struct node *node, int target, struct pufkey_error *error)
{
	int bytes = 0;
	const fdt32_t *reg = fdt_getprop(node->tree->fdt, target, "reg", &bytes);

	if (!reg || bytes != 2 * sizeof(*reg))
		return names_nothing(node, error);
	return set_source(node, target, error) ?: set_number(node, "size", fdt32_ld(reg + 1), error);
}

static int load_puf(const struct node *node, struct pufkey_error *error)
{
	const int cell = fdt_stringlist_search(node->tree->fdt, node->offset, "nvmem-cell-names", "puf");

	if (has(node, "linux,puf-source"))
		return set_source(node, follow(node, "linux,puf-source", 0), error);
	if (cell >= 0)
		return set_cell(node, follow(node, "nvmem-cells", cell), error);
	if (has(node, "reg"))
		return set_window(node, node->offset, error);
	return set_window(node, follow(node, has(node, "memory-region") ? "memory-region" : "sram", 0),
			  error);
}

static int load_properties(const struct node *node, struct pufkey_error *error)
{
	static const char *const names[][2] = {
		{ "linux,salt", "salt" },
		{ "linux,helper-digest", "digest" },
		{ "linux,model-digest", "model_digest" },
		{ "linux,wipe", "wipe" },
		{ "linux,invert", "invert" },
		{ "linux,hold-root", "hold_root" },
	};
	const void *fdt = node->tree->fdt;
	const char *key;
	const u8 *policy;
	int bytes;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (has(node, names[i][0]) &&
		    release_set(node->release, names[i][1],
				fdt_stringlist_get(fdt, node->offset, names[i][0], 0, NULL) ?: "", error))
			return -1;
	for (int i = 0; (key = fdt_stringlist_get(fdt, node->offset, "linux,keys", i, NULL)); i++)
		if (release_add_key(node->release, key, strlen(key), error))
			return -1;
	policy = fdt_getprop(fdt, node->offset, "linux,policy", &bytes);
	return policy ? release_set_policy(node->release, policy, (size_t)bytes, error) : 0;
}

int release_load_tree(struct release *release, const char *path, char **bootargs,
		      struct pufkey_error *error)
{
	struct pufkey_tree tree = {};
	struct node node = { release, &tree, -1 };
	int ret = pufkey_tree_load(&tree, path, error);

	if (!ret) {
		const int chosen = fdt_path_offset(tree.fdt, "/chosen");
		const char *line = fdt_stringlist_get(tree.fdt, chosen, "bootargs", 0, NULL);

		*bootargs = line ? pufkey_copy(line, strlen(line)) : NULL;
		do
			node.offset = fdt_node_offset_by_compatible(tree.fdt, node.offset,
								    PUFKEY_COMPATIBLE);
		while (node.offset >= 0 && !is_enabled(tree.fdt, node.offset));
	}
	if (node.offset >= 0)
		ret = load_puf(&node, error) ?: load_properties(&node, error);
	pufkey_tree_free(&tree);
	return ret;
}
