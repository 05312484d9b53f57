# SPDX-License-Identifier: GPL-2.0

all: $(BUILD)/pufkey
$(BUILD)/pufkey: $(call objects,$(wildcard userspace/pufkey/*.c)) $(LIB)
	$(link)
