# SPDX-License-Identifier: GPL-2.0

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
FUZZERS := $(patsubst tests/fuzz/%.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZED := $(CORE_SOURCES) userspace/io/file.c userspace/pufkey/margins.c \
	  $(wildcard $(addprefix userspace/lib/,base/*.c dump/*.c reads/*.c)) \
	  $(addprefix userspace/lib/codes/,codefile.c json_read.c rank.c)
FUZZED_TREE := $(addprefix userspace/board/,overlay.c regions.c tree.c)

# The decoder and the quantizer have no branch to find, and counting edges would slow them.
$(call objects,$(filter-out kmod/core/backend_% kmod/core/stepwise.c,$(FUZZED)) \
	$(FUZZED_TREE) kmod/key_request.c): \
	ALL_CFLAGS += $(FUZZ_COVERAGE)

$(FUZZERS): LDFLAGS += -fsanitize=fuzzer
$(FUZZERS): $(BUILD)/%: $(call objects,tests/fuzz/%.c $(FUZZED))
	$(link)

$(BUILD)/fuzz_request: $(call objects,kmod/key_request.c)
$(BUILD)/fuzz_tree: LIBS += -lfdt
$(BUILD)/fuzz_tree: $(call objects,$(FUZZED_TREE))

.PHONY: fuzzers fuzzers-here fuzz
fuzzers-here: $(FUZZERS)

fuzzers:
	$(MAKE) $(JOBS) BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) \
		CFLAGS='-O1 -g $(SANITIZE)' \
		FUZZ_COVERAGE=-fsanitize=fuzzer-no-link fuzzers-here

# FUZZ_SECONDS for each target, from a random seed.
fuzz:
	@userspace/setup/install-packages test-fuzz
	$(MAKE) $(JOBS) $(NEEDS_fuzz)
	@BUILD=$(abspath $(BUILD)) FUZZ_SECONDS=$(FUZZ_SECONDS) tests/run fuzz
