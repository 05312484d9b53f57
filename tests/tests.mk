# SPDX-License-Identifier: GPL-2.0

# Each tests/unit/test_*.c is a program; the other files there support them all.
UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
UNIT_SUPPORT := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(UNIT_SOURCES))

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
JOBS := $(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell nproc))

$(BUILD)/unit/%: LIBS += -lcmocka
$(BUILD)/unit/test_osmocom: LIBS += -losmogsm -losmocore
$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(call objects,$(UNIT_SUPPORT)) $(LIB)
	$(link)

$(filter $(BUILD)/unit/test_core_%,$(UNIT_TESTS)): $(BUILD)/unit/%: \
		$(BUILD)/obj/tests/unit/%.o $(CORE_TEST_SUPPORT) $(CORE_OBJECTS)
	$(link)

.PHONY: unit-tests sanitized test lint
unit-tests: $(UNIT_TESTS)

# The tools and the unit tests again, under ASan and UBSan.
sanitized:
	$(MAKE) $(JOBS) BUILD=$(BUILD)/sanitized CFLAGS='-O2 -g $(SANITIZE)' \
		all unit-tests

# SUITES narrows the run, as in: make test SUITES='unit cli'
# WITH_LINT=1 adds the linters.
test:
	@$(if $(SUITES),,tests/cache check)
	@tests/install-packages build test $(if $(WITH_LINT),lint bench)
	$(MAKE) $(JOBS) all
	$(MAKE) sanitized
	@BUILD=$(abspath $(BUILD)) tests/run $(SUITES)

lint:
	@tests/cache check
	@tests/install-packages build test lint bench
	@BUILD=$(abspath $(BUILD)) tests/run lint
