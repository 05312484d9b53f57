# SPDX-License-Identifier: GPL-2.0

# Slow, and needs root: see tests/fleet/run.
.PHONY: test-fleet
test-fleet:
	@userspace/setup/install-packages test-fleet
	$(MAKE) $(JOBS) $(TOOLS) disk
	@BUILD=$(abspath $(BUILD)) tests/fleet/run

# The same for an update of the first release's image: see tests/fleet/update.
.PHONY: test-update
test-update:
	@userspace/setup/install-packages test-fleet
	$(MAKE) $(JOBS) $(TOOLS) disk
	@BUILD=$(abspath $(BUILD)) tests/fleet/update
