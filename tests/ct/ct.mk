# SPDX-License-Identifier: GPL-2.0

$(BUILD)/ct-check: $(call objects,tests/ct/check.c tests/support/core_support.c \
		tests/support/core_self.c) $(CORE_OBJECTS)
	$(link)
