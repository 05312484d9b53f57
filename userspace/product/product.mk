# SPDX-License-Identifier: GPL-2.0
# The reference product; see Documentation/product.rst. The defaults are for
# trying it out: simulated boards, throw-away keys, and a root shell.

PRODUCT = $(BUILD)/product
RELEASE = 1
DESIGN = $(PRODUCT)/simulated-design
KEYS = $(PRODUCT)/throw-away-keys
APPLICATION = userspace/product/demo
OUTPUT = $(PRODUCT)/release-$(RELEASE)

.PHONY: product product-image product-parts
product-parts:
	@userspace/qemu/cache check
	@userspace/setup/install-packages product
	@$(MAKE) --no-print-directory $(JOBS) $(addprefix $(BUILD)/,pufkey pufkey-sim \
		pufkey-check-release)
	BUILD=$(abspath $(BUILD)) userspace/product/compile '$(RELEASE)'

product-image: product-parts | $(DESIGN) $(KEYS)
	BUILD=$(abspath $(BUILD)) userspace/product/assemble '$(RELEASE)' \
		'$(DESIGN)' '$(KEYS)' '$(APPLICATION)' '$(OUTPUT)'

# The card is a copy, since a card that has booted belongs to one board.
product: product-image
	cp --sparse=always '$(OUTPUT)/card.img' $(PRODUCT)/demo.img
	$(BUILD)/pufkey-sim sram --chip 100 --bytes 32768 >$(PRODUCT)/demo.read
	userspace/product/power-on $(PRODUCT)/demo.img $(PRODUCT)/demo.read

$(PRODUCT)/simulated-design: | product-parts
	BUILD=$(abspath $(BUILD)) userspace/product/simulate-design $@

$(PRODUCT)/throw-away-keys: | product-parts
	userspace/product/make-keys $@
