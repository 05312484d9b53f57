# SPDX-License-Identifier: GPL-2.0

# The directory of measured reads, as in: make test PUFKEY_DATA=DIRECTORY
override PUFKEY_DATA := $(abspath $(PUFKEY_DATA))
export PUFKEY_DATA

UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(UNIT_SOURCES))

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
JOBS := $(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell nproc))

$(BUILD)/unit/%: LIBS += -lcmocka
$(BUILD)/unit/test_osmocom: LIBS += -losmogsm -losmocore
$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(CORE_TEST_SUPPORT) $(TRIAL) $(LIB)
	$(link)

$(filter $(BUILD)/unit/test_core_%,$(UNIT_TESTS)): $(BUILD)/unit/%: \
		$(BUILD)/obj/tests/unit/%.o $(CORE_TEST_SUPPORT) $(CORE_OBJECTS)
	$(link)

$(BUILD)/first-boots: $(call objects,tests/cli/first_boots.c) $(LIB)
	$(link)

# For test_window: the instructions of our own core, as a bootloader's would be compiled.
ARM_CODE := $(addprefix $(BUILD)/arm-code/,thumb a32 a64)
$(BUILD)/arm-code/thumb $(BUILD)/arm-code/a32: TRIPLET = arm-linux-gnueabihf
$(BUILD)/arm-code/thumb: MODE = -mthumb
$(BUILD)/arm-code/a32: MODE = -marm
$(BUILD)/arm-code/a64: TRIPLET = aarch64-linux-gnu
$(ARM_CODE): $(filter-out kmod/core/backend%,$(CORE_SOURCES))
	$(call quiet,GEN) mkdir -p $(@D); \
		$(TRIPLET)-gcc $(ALL_CPPFLAGS) -Os $(MODE) -nostdlib -shared -fPIC -o $@.so $^ && \
		$(TRIPLET)-objcopy -O binary -j .text $@.so $@

$(BUILD)/arm-code/libc:
	$(call quiet,GEN) mkdir -p $(@D); \
		arm-linux-gnueabihf-objcopy -O binary -j .text /usr/arm-linux-gnueabihf/lib/libc.so.6 $@

.PHONY: unit-tests test check lint test-library test-policies
unit-tests: $(UNIT_TESTS)

# What each suite runs: as built, and again under ASan and UBSan in $(BUILD)/sanitized.
TOOLS = $(addprefix $(BUILD)/,pufkey pufkey-sim)
NEEDS_cli = $(TOOLS) $(BUILD)/first-boots $(BUILD)/pufkey-lab $(BUILD)/libpufkey.so
NEEDS_board = $(TOOLS)
NEEDS_fuzz = $(TOOLS)
NEEDS_lab = $(TOOLS) $(BUILD)/pufkey-lab
NEEDS_layers = $(TOOLS)
NEEDS_library = $(TOOLS) $(BUILD)/libpufkey.so
NEEDS_unit = $(ARM_CODE) $(BUILD)/arm-code/libc
NEEDS_vm = $(TOOLS)
SANITIZED_cli = $(TOOLS) $(BUILD)/pufkey-lab
SANITIZED_lab = $(NEEDS_lab) $(LAB_TESTS)
SANITIZED_unit = $(UNIT_TESTS)

# SUITES narrows the run, as in: make test SUITES='unit cli'
# WITH_LINT=1 adds the linters.
CHOSEN = $(or $(SUITES),$(filter-out $(if $(WITH_LINT),,lint), \
	 $(patsubst tests/%/suite,%,$(sort $(wildcard tests/*/suite)))))
for-chosen = $(sort $(foreach suite,$(CHOSEN),$($(1)_$(suite))))

test:
	@$(if $(SUITES),,userspace/qemu/cache check)
	@userspace/setup/install-packages $(addprefix test-,$(CHOSEN))
	$(if $(call for-chosen,NEEDS),$(MAKE) $(JOBS) $(call for-chosen,NEEDS))
	$(if $(call for-chosen,SANITIZED),$(MAKE) $(JOBS) BUILD=$(BUILD)/sanitized \
		CFLAGS='-O2 -g $(SANITIZE)' \
		$(patsubst $(BUILD)/%,$(BUILD)/sanitized/%,$(call for-chosen,SANITIZED)))
	@BUILD=$(abspath $(BUILD)) tests/run $(CHOSEN)

# The quick suites, on the plain build.
check:
	@userspace/setup/install-packages test-unit test-cli test-layers
	$(MAKE) $(JOBS) $(NEEDS_cli) $(NEEDS_unit) $(UNIT_TESTS)
	@BUILD=$(abspath $(BUILD)) TESTED=$(abspath $(BUILD)) tests/run layers unit cli

lint:
	@userspace/qemu/cache check
	@$(MAKE) --no-print-directory test SUITES=lint

test-policies: $(TOOLS) $(BUILD)/first-boots $(BUILD)/unit/test_window
	$(if $(PUFKEY_DATA),,$(error set PUFKEY_DATA to the directory of measured reads))
	@userspace/setup/install-packages test-cli test-unit
	$(MAKE) $(NEEDS_unit)
	BUILD=$(BUILD) PUFKEY_CHIPS=10000 $(BUILD)/unit/test_window
	BUILD=$(BUILD) tests/cli/shared-designs 0.5 0.48 0.46 0.45 0.44 0.42 0.4
	BUILD=$(BUILD) tests/cli/real-fleet 20 $(PUFKEY_DATA)/fleet/microbit/*
	BUILD=$(BUILD) tests/cli/real-fleet 0 $(PUFKEY_DATA)/fleet/xmc/*
	BUILD=$(BUILD) tests/cli/real-fleet 0 $(PUFKEY_DATA)/sram/stm32f401/*/room

test-library:
	@userspace/setup/install-packages test-library
	$(MAKE) $(JOBS) $(NEEDS_library)
	@BUILD=$(abspath $(BUILD)) tests/run 'library whole'
