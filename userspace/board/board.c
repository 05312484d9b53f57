// SPDX-License-Identifier: GPL-2.0
#include "board.h"

#include <stdlib.h>

#include <pufkey/derive.h>

#include "captures.h"
#include "choose.h"
#include "lib/assess/diagnose.h"
#include "lib/assess/sift_reads.h"
#include "written.h"

/* The limit of the binding. */
#define MAX_KEYS	256
/* With fewer dumps, a short write is no steadier than many a stretch of noise. */
#define ENOUGH_DUMPS	3

const char *pufkey_board_check_keys(const char *keys)
{
	struct pufkey_key_spec *spec = pufkey_alloc(MAX_KEYS, sizeof(*spec));
	const char *fault = NULL;

	for (size_t k = 0; keys && !fault; k++) {
		const size_t length = strcspn(keys, ",");

		fault = k == MAX_KEYS ? "a device tree can list at most 256 keys" :
					pufkey_key_spec_parse(&spec[k], keys, length);
		for (size_t j = 0; j < k && !fault; j++)
			if (spec[j].type == spec[k].type && !strcmp(spec[j].name, spec[k].name))
				fault = "a type and name are listed twice";
		keys = keys[length] ? keys + length + 1 : NULL;
	}
	pufkey_free(spec);
	return fault;
}

/* An overlay can delete nothing, and a machine may have only one such node. */
static int check_stock(const struct pufkey_tree *tree, struct pufkey_findings *findings)
{
	const int node = fdt_node_offset_by_compatible(tree->fdt, -1, PUFKEY_COMPATIBLE);

	if (node < 0)
		return 0;
	return pufkey_refuse(findings, "has-node",
			     "%s has a " PUFKEY_COMPATIBLE " node already, named %s; give the tree as it was before the overlay, or remove the node and its reservation with fdtput -r",
			     tree->name, fdt_get_name(tree->fdt, node, NULL));
}

/* Linux silently ignores the whole node unless it is just so. */
static int check_reserved_memory(const struct pufkey_tree *tree, struct pufkey_findings *findings)
{
	const int node = fdt_path_offset(tree->fdt, PUFKEY_RESERVED_MEMORY);
	const struct pufkey_cells root = pufkey_tree_cells(tree->fdt, 0);
	struct pufkey_cells cells;

	if (node < 0)
		return 0;
	cells = pufkey_tree_cells(tree->fdt, node);
	if (cells.address == root.address && cells.size == root.size &&
	    fdt_getprop(tree->fdt, node, "#address-cells", NULL) &&
	    fdt_getprop(tree->fdt, node, "#size-cells", NULL) &&
	    fdt_getprop(tree->fdt, node, "ranges", NULL))
		return 0;
	return pufkey_refuse(findings, "reserved-memory",
			     "Linux ignores " PUFKEY_RESERVED_MEMORY " in %s; give it ranges and the root's cell counts, #address-cells = <%u> and #size-cells = <%u>",
			     tree->name, root.address, root.size);
}

static int check_copy(const struct pufkey_board *board, const struct pufkey_tree *tree,
		      struct pufkey_findings *findings)
{
	const struct pufkey_area copy = board->binding.copy;
	const struct pufkey_region *memory = pufkey_regions_find(&tree->memory, copy);
	const struct pufkey_region *owner = pufkey_regions_find(&tree->reserved, copy);

	if (!owner)
		owner = pufkey_regions_find(&tree->banks, copy);
	if (owner || pufkey_area_overlaps(copy, board->dumped))
		return pufkey_refuse(findings, "copy-taken",
				     "the copy at %s would overlap %s; give --copy-to an address in free RAM",
				     pufkey_area_name(copy).text, owner ? owner->name : "the dumps");
	if (!tree->memory.count)
		pufkey_warn(findings, "copy-unchecked",
			    "%s leaves it to the bootloader to say where RAM is; check with U-Boot's bdinfo that 0x%"
			    PRIx64 " is in it", tree->name, copy.start);
	else if (!memory || !pufkey_area_holds(memory->area, copy))
		return pufkey_refuse(findings, "copy-outside",
				     "the copy at %s would not be within RAM; give --copy-to an address in %s", pufkey_area_name(copy).text,
				     pufkey_area_name((memory ? memory : tree->memory.region)->area).text);
	return check_reserved_memory(tree, findings);
}

static struct pufkey_area common_area(struct pufkey_area area, const struct pufkey_reads *reads)
{
	for (size_t r = 0; r < reads->count; r++)
		area = pufkey_area_common(area, pufkey_read_area(&reads->read[r]));
	return area;
}

static int locate_dumps(struct pufkey_board *board, const struct pufkey_board_request *request,
			struct pufkey_findings *findings)
{
	const struct pufkey_area window = { request->phys.value, request->size };
	const struct pufkey_reads *dumps = request->dumps;
	const struct pufkey_region *memory;
	struct pufkey_error error;
	struct pufkey_area area;
	struct pufkey_read view;
	u64 skip;

	if (dumps->kind != PUFKEY_READ_MEMORY)
		return pufkey_refuse(findings, "not-memory",
				     "%s holds oscillator counts; give dumps of a bank of SRAM",
				     dumps->read[0].name);
	for (size_t r = 0; r < dumps->count; r++) {
		if (request->phys.known && pufkey_read_view(&view, &dumps->read[r], window, &error))
			return pufkey_refuse(findings, "outside-dump", "%s", error.text);
		if (!dumps->read[r].address.known)
			return pufkey_refuse(findings, "no-address",
					     "%s has no addresses; say where it starts with --base",
					     dumps->read[r].name);
	}
	if (!request->phys.known && pufkey_reads_check_start(dumps, &error))
		return pufkey_refuse(findings, "starts-differ", "%s", error.text);

	area = common_area(pufkey_read_area(&dumps->read[0]), dumps);
	skip = -area.start % PUFKEY_WORD_BYTES;
	if (area.bytes < skip + request->size)
		return pufkey_refuse(findings, "too-short",
				     "the dumps have %" PRIu64 " bytes in common, and the window takes %"
				     PRIu64 "; dump the whole bank, or give a smaller --size",
				     area.bytes, request->size);
	board->dumped = (struct pufkey_area){ area.start + skip, area.bytes - skip };
	if (request->captures->count)
		board->captured = common_area(board->dumped, request->captures);

	memory = pufkey_regions_find(&request->tree->memory, board->dumped);
	if (memory)
		return pufkey_refuse(findings, "dram",
				     "the dumps are of DRAM, which makes no PUF: %s has %s; dump the SoC's on-chip SRAM",
				     memory->name, pufkey_area_name(memory->area).text);
	return 0;
}

/* The reg of a node above a bank spans that bank, and claims none of it. */
static bool is_above_bank(const struct pufkey_tree *tree, const struct pufkey_region *region)
{
	for (size_t i = 0; i < tree->banks.count; i++) {
		const struct pufkey_region *bank = &tree->banks.region[i];

		if (pufkey_region_is_below(bank, region) &&
		    pufkey_area_holds(region->area, bank->area))
			return true;
	}
	return false;
}

static void list_reserved(struct pufkey_board *board, const struct pufkey_tree *tree)
{
	for (size_t i = 0; i < tree->reserved.count; i++) {
		const struct pufkey_region *region = &tree->reserved.region[i];

		if (pufkey_area_overlaps(region->area, board->dumped) && !is_above_bank(tree, region))
			pufkey_regions_add(&board->reserved, region->area, region->name);
	}
	pufkey_regions_sort(&board->reserved);
}

static int check_banks(const struct pufkey_board *board, const struct pufkey_tree *tree,
		       struct pufkey_findings *findings)
{
	const struct pufkey_region *broken = pufkey_regions_find(&tree->broken, board->dumped);

	if (!broken)
		return 0;
	return pufkey_refuse(findings, "stray-child",
			     "%s does not lie within its bank, so Linux refuses the bank; mend its reg, or the bank's ranges",
			     broken->name);
}

static int examine(struct pufkey_board *board, struct pufkey_chip *chip,
		   const struct pufkey_reads *captures, struct pufkey_findings *findings)
{
	const size_t given = chip->count;

	if (pufkey_sift_reads(chip, findings))
		return -1;
	if (given > 1 && chip->count == 1 && pufkey_chip_count(chip, PUFKEY_HEALTHY))
		return pufkey_refuse(findings, "noiseless",
				     "the dumps are all the same, so nothing tells power-up noise from what was written; cut the power before each dump, since a reset is not enough");
	board->reads = chip->count;
	board->least_write_bytes = pufkey_written_find(&board->written, chip);
	if (!pufkey_chip_count(chip, PUFKEY_HEALTHY))
		return pufkey_faults_refuse(chip, findings);
	if (chip->count < ENOUGH_DUMPS)
		pufkey_warn(findings, "few-dumps",
			    "with fewer than %d dumps, what the firmware wrote can go unnoticed; dump the bank after each of five power cycles",
			    ENOUGH_DUMPS);
	if (pufkey_written_compare(&board->later, chip, &board->written, captures, findings))
		return -1;
	board->compared = captures->count;
	return 0;
}

static int find_writes(struct pufkey_board *board, const struct pufkey_board_request *request,
		       struct pufkey_findings *findings)
{
	const struct pufkey_reads *dumps = request->dumps;
	struct pufkey_chip chip = {};
	struct pufkey_views views;
	int status;

	for (size_t r = 0; r < dumps->count && !request->phys.known; r++) {
		if (dumps->read[r].bytes != dumps->read[0].bytes) {
			pufkey_warn(findings, "lengths-differ",
				    "%s and %s differ in length, so only %s is used; check that no dump was cut short",
				    dumps->read[0].name, dumps->read[r].name,
				    pufkey_area_name(board->dumped).text);
			break;
		}
	}
	pufkey_views_init(&views, dumps, board->dumped);
	status = pufkey_chip_init(&chip, views.read, dumps->count, (struct pufkey_range){},
				  findings) ||
		 examine(board, &chip, request->captures, findings);
	pufkey_chip_free(&chip);
	pufkey_views_free(&views);
	return -status;
}

static int check_policy(const struct pufkey_board_request *request, struct pufkey_findings *findings)
{
	const struct pufkey_policy *policy = request->policy;
	const size_t end = policy ? policy->offset_bytes + policy->window_bytes : 0;

	if (end <= request->size)
		return 0;
	return pufkey_refuse(findings, "too-short",
			     "the policy's cells end at %zu, and the window has %" PRIu64
			     " bytes; give the {window} that the policy was made with",
			     end, (u64)request->size);
}

int pufkey_board_plan(struct pufkey_board *board, const struct pufkey_board_request *request,
		      struct pufkey_findings *findings)
{
	const struct pufkey_tree *tree = request->tree;
	struct pufkey_error error;

	board->binding.keys = request->keys;
	board->binding.policy = request->policy_file;
	if (check_stock(tree, findings) || check_policy(request, findings) ||
	    locate_dumps(board, request, findings))
		return -1;
	if (request->copy_to.known) {
		board->binding.copy = (struct pufkey_area){ request->copy_to.value, request->size };
		if (check_copy(board, tree, findings))
			return -1;
	} else if (check_banks(board, tree, findings)) {
		return -1;
	}
	list_reserved(board, tree);
	if (find_writes(board, request, findings) || pufkey_board_choose(board, request, findings))
		return -1;
	if (request->policy && !request->phys.known)
		pufkey_warn(findings, "policy-window",
			    "the policy vouches only for the window that it was made with, and this one is 0x%" PRIx64
			    "+%" PRIu64 "; if that was another, name it with {window}",
			    board->binding.window.start, board->binding.window.bytes);
	if (pufkey_overlay_make(&board->overlay, tree, &board->binding, &error))
		return pufkey_refuse(findings, "no-overlay", "%s", error.text);
	return 0;
}

void pufkey_board_free(struct pufkey_board *board)
{
	pufkey_regions_free(&board->written);
	pufkey_regions_free(&board->later);
	pufkey_regions_free(&board->reserved);
	pufkey_free(board->overlay.fdt);
}
