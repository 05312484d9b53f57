// SPDX-License-Identifier: GPL-2.0
#include "tree.h"

#include <ctype.h>
#include <stdlib.h>

#include "io/file.h"

/* Linux on arm64 takes 2 MiB. This leaves room for a tree that was padded. */
#define MAX_TREE_BYTES	((size_t)16 << 20)
/* Linux ignores nodes that lie deeper. */
#define MAX_DEPTH	64
#define MAX_PATH_BYTES	1024
/* Wider addresses are PCI's, whose devices lie in no SRAM. */
#define MAX_CELLS	2

/* A node on the way down from the root. */
struct level {
	int node;
	struct pufkey_cells cells;
	size_t path_length;
	bool disabled, bank;
	struct pufkey_area claimed;	/* by a bank that is enabled */
};

struct walk {
	struct pufkey_tree *tree;
	struct level level[MAX_DEPTH];
	char path[MAX_PATH_BYTES];
};

static struct pufkey_cells cells_of(const void *fdt, int node, struct pufkey_cells inherited)
{
	int address_bytes, size_bytes;
	const fdt32_t *address = fdt_getprop(fdt, node, "#address-cells", &address_bytes);
	const fdt32_t *size = fdt_getprop(fdt, node, "#size-cells", &size_bytes);

	if (address && address_bytes == sizeof(*address))
		inherited.address = fdt32_ld(address);
	if (size && size_bytes == sizeof(*size))
		inherited.size = fdt32_ld(size);
	return inherited;
}

struct pufkey_cells pufkey_tree_cells(const void *fdt, int node)
{
	struct pufkey_cells cells = { 1, 1 };
	const int depth = fdt_node_depth(fdt, node);

	for (int d = 0; d <= depth; d++)
		cells = cells_of(fdt, fdt_supernode_atdepth_offset(fdt, node, d, NULL), cells);
	return cells;
}

/* What is left of a property. */
struct numbers {
	const fdt32_t *at;
	size_t cells;
};

static struct numbers numbers_of(const void *fdt, int node, const char *name)
{
	int bytes;
	const fdt32_t *at = fdt_getprop(fdt, node, name, &bytes);

	return (struct numbers){ at, at ? (size_t)bytes / sizeof(*at) : 0 };
}

static bool take(struct numbers *numbers, u32 cells, u64 *value)
{
	if (!cells || cells > MAX_CELLS || cells > numbers->cells)
		return false;
	numbers->cells -= cells;
	for (*value = 0; cells; cells--)
		*value = *value << 32 | fdt32_ld(numbers->at++);
	return true;
}

/* Takes @address through @ranges: up to the parent's bus, or down from it. */
static bool cross(struct numbers ranges, struct pufkey_cells cells, struct pufkey_cells parent,
		  bool up, u64 *address)
{
	u64 below, above, bytes;

	if (ranges.at && !ranges.cells)
		return true;
	while (take(&ranges, cells.address, &below) && take(&ranges, parent.address, &above) &&
	       take(&ranges, cells.size, &bytes)) {
		const u64 from = up ? below : above, to = up ? above : below;

		if (*address >= from && *address - from < bytes) {
			*address = *address - from + to;
			return true;
		}
	}
	return false;
}

bool pufkey_tree_bus_address(const void *fdt, int node, u64 *address)
{
	struct numbers reg = numbers_of(fdt, node, "reg");

	return take(&reg, pufkey_tree_cells(fdt, fdt_parent_offset(fdt, node)).address, address);
}

bool pufkey_tree_child_address(const void *fdt, int node, u64 *address)
{
	return cross(numbers_of(fdt, node, "ranges"), pufkey_tree_cells(fdt, node),
		     pufkey_tree_cells(fdt, fdt_parent_offset(fdt, node)), false, address);
}

static bool is_named(const void *fdt, int node, const char *name)
{
	const char *full = fdt_get_name(fdt, node, NULL);

	return full && strcspn(full, "@") == strlen(name) && !strncmp(full, name, strlen(name));
}

static bool has_string(const void *fdt, int node, const char *property, const char *value)
{
	return fdt_stringlist_search(fdt, node, property, value) >= 0;
}

static bool is_disabled(const void *fdt, int node)
{
	return fdt_getprop(fdt, node, "status", NULL) && !has_string(fdt, node, "status", "okay") &&
	       !has_string(fdt, node, "status", "ok");
}

/* The list is that of drivers/misc/sram.c. */
static bool is_bank(const void *fdt, int node)
{
	static const char *const compatibles[] = {
		"mmio-sram", "atmel,sama5d2-securam", "nvidia,tegra186-sysram",
		"nvidia,tegra194-sysram", "nvidia,tegra234-sysram",
	};

	for (size_t i = 0; i < ARRAY_SIZE(compatibles); i++)
		if (has_string(fdt, node, "compatible", compatibles[i]))
			return true;
	return false;
}

/* Turns an @address on the bus at @depth into the CPU's. */
static bool translate(const struct walk *walk, int depth, u64 *address)
{
	const void *fdt = walk->tree->fdt;

	for (; depth > 0; depth--) {
		const struct level *bus = &walk->level[depth];
		const struct numbers ranges = numbers_of(fdt, bus->node, "ranges");
		u64 start;

		/* Linux reads these addresses before it can translate any. */
		if (depth == 1 && is_named(fdt, bus->node, "reserved-memory"))
			return true;
		/* The overlay gives such a bank ranges that count from its start. */
		if (!ranges.at && bus->bank && pufkey_tree_bus_address(fdt, bus->node, &start))
			*address += start;
		else if (!cross(ranges, bus->cells, bus[-1].cells, true, address))
			return false;
	}
	return true;
}

/* The list for entry @index in the reg of the node at @depth, or NULL. */
static struct pufkey_regions *list_for(const struct walk *walk, int depth, size_t index)
{
	const struct level *level = &walk->level[depth];
	struct pufkey_tree *tree = walk->tree;
	const void *fdt = tree->fdt;

	if (has_string(fdt, level->node, "device_type", "memory") ||
	    (depth == 1 && is_named(fdt, level->node, "memory")))
		return &tree->memory;
	/* Firmware has what is "reserved", and may use a bank's part whatever its status. */
	if (level[-1].bank || has_string(fdt, level->node, "status", "reserved"))
		return &tree->reserved;
	/* The reg of a plain bus only spans its devices. */
	if (has_string(fdt, level->node, "compatible", "simple-bus"))
		return NULL;
	if (level->disabled)
		return &tree->disabled;
	return level->bank && !index ? &tree->banks : &tree->reserved;
}

static struct pufkey_area clipped(u64 start, u64 bytes)
{
	return (struct pufkey_area){ start, bytes > ~start ? ~start : bytes };
}

static void add_reg(struct walk *walk, int depth)
{
	struct level *level = &walk->level[depth];
	struct numbers reg = numbers_of(walk->tree->fdt, level->node, "reg");
	bool within = false;
	u64 start, bytes;

	for (size_t i = 0; take(&reg, level[-1].cells.address, &start) &&
			   take(&reg, level[-1].cells.size, &bytes); i++) {
		struct pufkey_regions *list = list_for(walk, depth, i);

		if (!list || !translate(walk, depth - 1, &start))
			continue;
		pufkey_regions_add(list, clipped(start, bytes), walk->path);
		if (list == &walk->tree->banks)
			level->claimed = clipped(start, bytes);
		if (!i)
			within = pufkey_area_holds(level[-1].claimed, clipped(start, bytes));
	}
	/* For such a child, the sram driver gives up the whole bank. */
	if (!within && !level->disabled)
		pufkey_regions_add(&walk->tree->broken, level[-1].claimed, walk->path);
}

/* Paths are printed, so one with control characters counts as damage. */
static bool enter(struct walk *walk, int node, int depth)
{
	const void *fdt = walk->tree->fdt;
	const char *name = fdt_get_name(fdt, node, NULL);
	struct level *level = &walk->level[depth];
	size_t length = level[-1].path_length;

	if (!name || !*name || length + strlen(name) + 2 > sizeof(walk->path))
		return false;
	walk->path[length++] = '/';
	for (; *name; name++) {
		if (!isgraph((u8)*name) || *name == '/')
			return false;
		walk->path[length++] = *name;
	}
	walk->path[length] = '\0';
	*level = (struct level){
		.node = node,
		.cells = cells_of(fdt, node, level[-1].cells),
		.path_length = length,
		.disabled = level[-1].disabled || is_disabled(fdt, node),
		.bank = is_bank(fdt, node),
	};
	return true;
}

static int map_nodes(struct pufkey_tree *tree, struct pufkey_error *error)
{
	struct walk walk = { .tree = tree, .level[0].cells = pufkey_tree_cells(tree->fdt, 0) };
	int depth = 0;

	for (int node = fdt_next_node(tree->fdt, 0, &depth); node >= 0 && depth > 0;
	     node = fdt_next_node(tree->fdt, node, &depth)) {
		if (depth >= MAX_DEPTH || !enter(&walk, node, depth))
			return pufkey_fail(error,
					   "%s has a node that is badly named or nested too deep; build it again with dtc",
					   tree->name);
		if (is_named(tree->fdt, node, "__overlay__"))
			return pufkey_fail(error,
					   "%s is an overlay; give the whole tree that the board boots with",
					   tree->name);
		add_reg(&walk, depth);
	}
	return 0;
}

/* Returns 0 or an error of libfdt's. */
static int check_blob(const void *fdt, size_t bytes)
{
	int cause = fdt_check_header(fdt), next = 0;

	if (cause)
		return cause;
	/* Only the last version can take an overlay, and dtc writes no other unasked. */
	if (fdt_version(fdt) < FDT_LAST_SUPPORTED_VERSION)
		return -FDT_ERR_BADVERSION;
	if (fdt_totalsize(fdt) > bytes)
		return -FDT_ERR_TRUNCATED;
	/* libfdt 1.6 steps back over a property of negative length, and may loop for ever. */
	for (u32 tag = FDT_NOP; tag != FDT_END;) {
		const int offset = next;
		int length;

		tag = fdt_next_tag(fdt, offset, &next);
		if (tag == FDT_PROP &&
		    (!fdt_get_property_by_offset(fdt, offset, &length) || length < 0))
			return -FDT_ERR_BADSTRUCTURE;
	}
	cause = fdt_check_full(fdt, bytes);
	return cause || fdt_get_name(fdt, 0, NULL) ? cause : -FDT_ERR_BADSTRUCTURE;
}

int pufkey_tree_parse(struct pufkey_tree *tree, const char *name, const void *blob,
		      size_t bytes, struct pufkey_error *error)
{
	u64 start, size;
	int cause;

	tree->name = name;
	if (bytes < sizeof(struct fdt_header) || fdt_magic(blob) != FDT_MAGIC)
		return pufkey_fail(error,
				   "%s is not a compiled device tree; give the .dtb file that the board boots with",
				   name);
	tree->fdt = memcpy(pufkey_alloc(bytes, 1), blob, bytes);
	cause = check_blob(tree->fdt, bytes);
	if (cause)
		return pufkey_fail(error, "%s is a damaged device tree (%s); copy or build it again",
				   name, fdt_strerror(cause));
	for (int i = 0; i < fdt_num_mem_rsv(tree->fdt); i++)
		if (!fdt_get_mem_rsv(tree->fdt, i, &start, &size))
			pufkey_regions_add(&tree->reserved, clipped(start, size), "/memreserve/");
	return map_nodes(tree, error);
}

int pufkey_tree_load(struct pufkey_tree *tree, const char *path, struct pufkey_error *error)
{
	size_t bytes;
	int status;
	u8 *file;

	if (pufkey_file_read(path, MAX_TREE_BYTES, &file, &bytes, error))
		return -1;
	status = pufkey_tree_parse(tree, path, file, bytes, error);
	/* It may be a read that was given by mistake. */
	pufkey_free(file);
	return status;
}

void pufkey_tree_free(struct pufkey_tree *tree)
{
	pufkey_regions_free(&tree->memory);
	pufkey_regions_free(&tree->banks);
	pufkey_regions_free(&tree->reserved);
	pufkey_regions_free(&tree->disabled);
	pufkey_regions_free(&tree->broken);
	pufkey_free(tree->fdt);
	tree->fdt = NULL;
}
