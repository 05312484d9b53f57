// SPDX-License-Identifier: GPL-2.0
/* The reader of device trees, and each form of overlay for what it accepts. */
#include "board/overlay.h"
#include "fuzz.h"

static void make_overlay(const struct pufkey_tree *tree, struct pufkey_binding binding)
{
	struct pufkey_overlay overlay = {};
	struct pufkey_error error;

	binding.keys = "user:app:32";
	if (!pufkey_overlay_make(&overlay, tree, &binding, &error))
		require(!fdt_check_full(overlay.fdt, overlay.bytes));
	pufkey_free(overlay.fdt);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	const struct pufkey_area page = { 0x44000, 4096 };
	struct pufkey_tree tree = {};
	struct pufkey_error error;

	if (!pufkey_tree_parse(&tree, "input", data, bytes, &error)) {
		make_overlay(&tree, (struct pufkey_binding){ .window = page });
		make_overlay(&tree, (struct pufkey_binding){ .window = page, .copy = page });
		for (size_t i = 0; i < tree.banks.count; i++) {
			const struct pufkey_region *bank = &tree.banks.region[i];

			require(pufkey_area_end(bank->area) > bank->area.start);
			make_overlay(&tree, (struct pufkey_binding){
				.window = bank->area, .bank = bank
			});
		}
	}
	pufkey_tree_free(&tree);
	return 0;
}
