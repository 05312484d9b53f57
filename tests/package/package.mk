# SPDX-License-Identifier: GPL-2.0

# Slow, and needs root: see tests/package/run.
.PHONY: test-package
test-package:
	@userspace/setup/install-packages package
	$(MAKE) $(JOBS) all
	@BUILD=$(abspath $(BUILD)) tests/package/run
