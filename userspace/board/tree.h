/* SPDX-License-Identifier: GPL-2.0 */
/* A board's device tree, and who owns which addresses by it, as Linux would read it. */
#ifndef PUFKEY_TREE_H
#define PUFKEY_TREE_H

#include <libfdt.h>

#include "lib/base/error.h"
#include "regions.h"

#define PUFKEY_COMPATIBLE	"linux,pufkey"
#define PUFKEY_RESERVED_MEMORY	"/reserved-memory"

/* How many cells a node's children take for an address and for a size. */
struct pufkey_cells {
	u32 address, size;
};

/* Starts out zeroed. The regions hold the CPU's addresses, and are named by path. */
struct pufkey_tree {
	const char *name;
	void *fdt;
	struct pufkey_regions memory;	/* DRAM */
	struct pufkey_regions banks;	/* what the kernel's sram driver claims */
	struct pufkey_regions reserved;	/* parts of those two, and other devices */
	struct pufkey_regions disabled;	/* nodes that get no driver */
	struct pufkey_regions broken;	/* banks, named by a child that is not within them */
};

/* Both return 0, or -1 with @error set. Free @tree either way. */
int pufkey_tree_load(struct pufkey_tree *tree, const char *path, struct pufkey_error *error);
int pufkey_tree_parse(struct pufkey_tree *tree, const char *name, const void *blob,
		      size_t bytes, struct pufkey_error *error);

void pufkey_tree_free(struct pufkey_tree *tree);

/* The counts for the children of @node. Like Linux, it inherits those that @node lacks. */
struct pufkey_cells pufkey_tree_cells(const void *fdt, int node);

/* The first address in the reg of @node, on its parent's bus. False if there is none. */
bool pufkey_tree_bus_address(const void *fdt, int node, u64 *address);

/*
 * Turns an @address on the bus above @node into one for its children, by its
 * ranges. False if they do not lead there.
 */
bool pufkey_tree_child_address(const void *fdt, int node, u64 *address);

#endif
