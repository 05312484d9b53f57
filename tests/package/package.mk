# SPDX-License-Identifier: GPL-2.0

# Slow, and needs root: see tests/package/run.
.PHONY: test-package
test-package: all
	@tests/install-packages build test package
	@BUILD=$(abspath $(BUILD)) tests/package/run
