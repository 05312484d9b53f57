# SPDX-License-Identifier: GPL-2.0

SELF_PROGRAMS := $(patsubst tests/self/%.c,$(BUILD)/self-%,$(wildcard tests/self/*.c))
NEEDS_self = $(TOOLS) $(SELF_PROGRAMS)

$(SELF_PROGRAMS): $(BUILD)/self-%: $(BUILD)/obj/tests/self/%.o $(CORE_TEST_SUPPORT) $(TRIAL) $(LIB)
	$(link)

# The suite's whole sample takes some minutes.
.PHONY: test-self
test-self:
	$(MAKE) $(JOBS) $(NEEDS_self)
	@BUILD=$(abspath $(BUILD)) tests/run 'self whole'
