# SPDX-License-Identifier: GPL-2.0

# Slow, and test-update needs root. SCENARIOS narrows it; see tests/product/run.
.PHONY: test-product bench-product
test-product:
	@userspace/setup/install-packages test-product
	$(MAKE) $(JOBS) $(TOOLS)
	@BUILD=$(abspath $(BUILD)) tests/product/run $(SCENARIOS)
	$(if $(SCENARIOS),,$(MAKE) test-update)

bench: bench-product
bench-product:
	@$(MAKE) --no-print-directory product-parts $(DESIGN) $(KEYS)
	@userspace/setup/install-packages test-product
	@BUILD=$(abspath $(BUILD)) tests/product/bench '$(DESIGN)' '$(KEYS)'
