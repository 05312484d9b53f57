# SPDX-License-Identifier: GPL-2.0

NEEDS_manual = $(addprefix $(BUILD)/,pufkey pufkey-sim)

.PHONY: test-readme
test-readme:
	@userspace/setup/install-packages test-manual
	$(MAKE) $(JOBS) $(NEEDS_manual)
	@BUILD=$(abspath $(BUILD)) tests/run 'manual whole'
