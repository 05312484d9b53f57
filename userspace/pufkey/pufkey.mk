# SPDX-License-Identifier: GPL-2.0

all: $(BUILD)/pufkey
# Debian 12 has no pkg-config file for libfdt.
$(BUILD)/pufkey: LIBS += -lfdt
$(BUILD)/pufkey: $(call objects,$(wildcard userspace/pufkey/*.c userspace/board/*.c)) $(LIB)
	$(link)
