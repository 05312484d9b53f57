# SPDX-License-Identifier: GPL-2.0

# make test runs only the first of these scenarios.
.PHONY: test-boards
test-boards:
	@userspace/setup/install-packages test-board
	@$(MAKE) --no-print-directory $(JOBS) $(BUILD)/pufkey $(BUILD)/pufkey-sim
	@BUILD=$(abspath $(BUILD)) tests/board/suite all
